using CsCheck;

namespace Helicon.Tests.Support;

public static class Properties
{
    /// <summary>Checks a property on the same cases in every run. CsCheck's own seed fixes only the first case.</summary>
    public static void Holds<T>(this Gen<T> cases, int count, Action<T> property)
    {
        var random = new PCG(1, 1);
        Assert.All(Enumerable.Range(0, count).Select(index => cases.Generate(random, null, out _)).ToList(), property);
    }
}
