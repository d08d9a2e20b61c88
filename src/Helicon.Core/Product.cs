namespace Helicon;

internal static class Product
{
    /// <summary>As histories and reports give it.</summary>
    public static string Version => typeof(Product).Assembly.GetName().Version!.ToString(3);
}
