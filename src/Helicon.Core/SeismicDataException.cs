namespace Helicon;

/// <summary>The data, rather than the call, are at fault. The message names the place, the cause and, where there is one, the remedy.</summary>
public sealed class SeismicDataException : Exception
{
    /// <summary>Creates the exception with a message meant for the user.</summary>
    public SeismicDataException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the exception with a message meant for the user, and its cause.</summary>
    public SeismicDataException(string message, Exception innerException)
        : base(message, innerException)
    {
    }

    internal static void In(string place, Action work) => In(place, () =>
    {
        work();
        return 0;
    });

    /// <summary>Runs work that knows nothing of files, and adds the place to any complaint that it makes.</summary>
    internal static T In<T>(string place, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SeismicDataException problem) when (!problem.Message.StartsWith(place.Split(", line ")[0], StringComparison.Ordinal))
        {
            throw new SeismicDataException($"{place}: {char.ToLowerInvariant(problem.Message[0])}{problem.Message[1..]}", problem);
        }
    }
}
