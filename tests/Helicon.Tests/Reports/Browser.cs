using Microsoft.Playwright;

namespace Helicon.Tests.Reports;

/// <summary>The system's Chromium, headless and offline. It starts when a test first asks for a page.</summary>
public sealed class Browser : IAsyncDisposable
{
    private IPlaywright _driver;
    private IBrowser _chromium;

    /// <summary>What the last page has done that none should: failed, or asked for anything but itself.</summary>
    public List<string> Faults { get; } = [];

    public async Task<IPage> Open(string path)
    {
        string program = Surroundings.OnPath("chromium");
        _driver ??= await Playwright.CreateAsync();
        _chromium ??= await _driver.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = ["--disable-gpu", "--disable-quic"] });
        IPage page = await _chromium.NewPageAsync(new() { Offline = true, ViewportSize = new() { Width = 1100, Height = 900 } });
        string address = new UriBuilder("file", "") { Path = path }.Uri.AbsoluteUri;
        Faults.Clear();
        page.SetDefaultTimeout(180_000);
        page.PageError += (_, error) => Faults.Add(error);
        page.Console += (_, message) => Faults.AddRange(message.Type == "error" ? [message.Text] : []);
        page.Request += (_, request) => Faults.AddRange(request.Url != address ? [request.Url] : []);
        await page.GotoAsync(address);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await (_chromium?.DisposeAsync() ?? ValueTask.CompletedTask);
        _driver?.Dispose();
    }
}
