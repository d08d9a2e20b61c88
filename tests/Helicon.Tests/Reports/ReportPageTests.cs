using System.Text;
using System.Text.Json;
using Microsoft.Playwright;

namespace Helicon.Tests.Reports;

/// <summary>Uses the page as a reader would, and judges it by its text and its pixels.</summary>
public class ReportPageTests(Browser browser) : InFolder, IClassFixture<Browser>
{
    private const int Channels = 20, Gap = 7;

    [Fact]
    public async Task An_interpolation_can_be_flipped_zoomed_and_stepped_through()
    {
        // Three gathers of one plane wave. Each lacks a trace, one further along than in the last.
        Grid data = Without(Make(new(3 * Channels, 64), at => Math.Sin(0.5 * (at[1] - (0.8 * at[0])))), trace => trace % Channels == Gap + (trace / Channels));
        string[] command = ["interpolate", Put("in.sgy", SegyBuilder.Of(data, trace => [(9, 11 + (trace / Channels))]).Segy), At("out.sgy"), "--confidence", At("trust.csv"), "--report", At("r.html")];
        double score = Json(command).GetProperty("expectedSnr").GetDouble();
        IPage page = await browser.Open(At("r.html"));
        Assert.Equal($"helicon {string.Join(' ', command)} --json", await page.InnerTextAsync("#command"));
        Assert.Equal($"{score:F1} dB", await page.InnerTextAsync("#score"));

        async Task<int[]> Swings(string button, params int[] traces)
        {
            await page.ClickAsync(button);
            int[] swings = new int[traces.Length];
            foreach ((int index, int trace) in traces.Index())
            {
                int[] greys = await Column(page, "traces", (trace + 0.5) / Channels);
                swings[index] = greys.Max() - greys.Min();
            }

            return swings;
        }

        (int[] before, string clip) = (await Swings("#before", Gap, Gap + 1), await page.InnerTextAsync("#clip"));
        (int[] after, int[] difference) = (await Swings("#after", Gap, Gap + 1), await Swings("#difference", Gap, Gap + 1));
        Assert.InRange(Math.Min(after[0], after[1]), 200, 255);
        Assert.Equal([0, after[1]], before);
        Assert.Equal([after[0], 0], difference);
        Assert.Equal(clip, await page.InnerTextAsync("#clip"));
        await page.Keyboard.PressAsync("f");
        Assert.Equal("true", await page.GetAttributeAsync("#before", "aria-pressed"));

        // The wave has 0.5 radians a sample, so 0.16 of the Nyquist frequency, and 0.4 radians a trace.
        int[] spectrum = await Column(page, "spectrum", 0.5 + (0.4 / Math.Tau));
        Assert.Equal(0.5 / Math.PI, (spectrum.AsSpan().IndexOf(spectrum.Max()) + 0.5) / spectrum.Length, 0.04);
        Assert.InRange((await Column(page, "spectrum", 0.5 - (0.4 / Math.Tau))).Max(), 0, spectrum.Max() - 20);

        // A box inside the dead trace leaves nothing else in view.
        await Point(page, "traces", (Gap + 0.2) / Channels, 0.2);
        await page.Mouse.DownAsync();
        await Point(page, "traces", (Gap + 0.8) / Channels, 0.6);
        await page.Mouse.UpAsync();
        Assert.Equal(new[] { 0, 0 }, await Swings("#before", 0, Channels - 1));
        Assert.Equal(before, await Swings("#whole", Gap, Gap + 1));

        Assert.Equal(new[] { true, false }, (await Swings("#next", Gap, Gap + 1)).Select(swing => swing > 0));
        Assert.Contains("gather 2 of 3, fldr 12, output traces 21 to 40", await page.InnerTextAsync("#samples option:checked"));

        double confidence = double.Parse(File.ReadAllLines(At("trust.csv"))[1 + Channels + Gap + 1].Split(',')[1]);
        await Point(page, "map", (Gap + 1.5) / Channels, 0.5);
        Assert.Equal($"Gather 2, trace {Gap + 2}: restored, confidence {confidence:F2}", await page.InnerTextAsync("#cell"));
        await Point(page, "map", (Gap + 0.5) / Channels, 0.5);
        Assert.Equal($"Gather 2, trace {Gap + 1}: recorded", await page.InnerTextAsync("#cell"));
        Assert.NotEqual((await Column(page, "map", 0.1))[25], (await Column(page, "map", (Gap + 1.5) / Channels))[25]);
        Assert.Empty(browser.Faults);
    }

    [Fact]
    public async Task Markup_in_names_and_text_headers_stays_text()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows allows no angle bracket in a name.");
        const string Name = "<img src=x onerror=alert(1)>&amp;'\"<!--<script>{data}.sgy", Text = "</script><script>document.title='run'</script><b id=bold>&lt;";
        var file = SegyBuilder.Of(new(new Shape(12, 40), WhiteNoise(480)));
        Encoding.ASCII.GetBytes(Text.PadRight(3200)).CopyTo(file.Head, 0);
        Run("denoise", Put(Name, file.Segy), At("out.sgy"), "--report", At("r.html"));
        IPage page = await browser.Open(At("r.html"));
        Assert.Equal($"denoise: {At(Name)} → {At("out.sgy")}", await page.TitleAsync());
        Assert.StartsWith(Text + "\n", await page.TextContentAsync("#files pre"));
        Assert.Equal(0, await page.Locator("img, #bold").CountAsync());
        Assert.Equal(2, await page.Locator("script").CountAsync());

        // The command is exact if a shell takes it apart into the same words.
        string words = Surroundings.Shell(Folder, $"printf '%s\\n' {await page.InnerTextAsync("#command")}").Output;
        Assert.Equal(["helicon", "denoise", At(Name), At("out.sgy"), "--report", At("r.html"), ""], words.Split('\n'));
        Assert.Empty(browser.Faults);
    }

    [Fact]
    public async Task A_flow_has_a_chapter_for_the_whole_and_for_each_step_that_reports()
    {
        Do("generate line.sgy --pattern marine --shape 4,12,100");
        Put("flow.toml", "input='line.sgy'\noutput='stack.su'\n[[step]]\nname='interpolate'\nfactor=2\nmethod='wiener'\n[[step]]\nname='stack'\n[[step]]\nname='denoise'");
        JsonElement result = Json("run", At("flow.toml"), "--report", At("r.html"));
        IPage page = await browser.Open(At("r.html"));
        Assert.Equal(["The whole flow", "interpolate, line 4", "denoise, line 10"], await page.Locator("#chapters button").AllInnerTextsAsync());
        Assert.Contains("1 interpolate --factor 2 --method wiener", await page.InnerTextAsync("#steps"));
        Assert.True(await page.IsDisabledAsync("#difference"));
        Assert.False(await page.IsVisibleAsync("#map"));

        await page.ClickAsync("text=interpolate, line 4");
        Assert.Equal($"{result.GetProperty("steps")[0].GetProperty("result").GetProperty("expectedSnr").GetDouble():F1} dB", await page.InnerTextAsync("#score"));
        Assert.True(await page.IsVisibleAsync("#map") && await page.IsEnabledAsync("#difference"));
        Assert.DoesNotContain("unfinished", await page.InnerTextAsync("body"));
        Assert.Empty(browser.Faults);
    }

    /// <summary>The green values down a picture, at a fraction of the way across. The margins are those of its frame.</summary>
    private static Task<int[]> Column(IPage page, string canvas, double across) => page.EvalOnSelectorAsync<int[]>($"#{canvas}", """
        (canvas, across) => [...canvas.getContext("2d").getImageData(66 + Math.floor(across * (canvas.width - 80)), 15, 1, canvas.height - 58).data].filter((_, i) => i % 4 === 1)
        """, across);

    private static async Task Point(IPage page, string canvas, double across, double down)
    {
        await page.Locator($"#{canvas}").ScrollIntoViewIfNeededAsync();
        LocatorBoundingBoxResult box = await page.Locator($"#{canvas}").BoundingBoxAsync();
        await page.Mouse.MoveAsync((float)(box.X + 66 + (across * (box.Width - 80))), (float)(box.Y + 14 + (down * (box.Height - 56))));
    }
}
