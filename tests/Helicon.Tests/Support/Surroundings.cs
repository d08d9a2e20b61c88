using System.Diagnostics;

namespace Helicon.Tests.Support;

/// <summary>What the tests need from outside. A test skips where that is absent, except in CI, where it fails.</summary>
public static class Surroundings
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>The command as a process: the published build if CI names one, and otherwise the one beside the tests.</summary>
    public static string Executable =>
        Environment.GetEnvironmentVariable("HELICON_EXECUTABLE") ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "helicon.exe" : "helicon");

    public static string Shared(string relative)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relative));
        Require(Path.Exists(path), $"../shared/{relative} is absent.");
        return path;
    }

    /// <summary>Finds a program on PATH. CI has those that Debian provides.</summary>
    public static string OnPath(string program, bool isInDebian = true)
    {
        string path = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator).Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
        (isInDebian ? Require : (Action<bool, string>)Optional)(path is not null, $"{program} is not on PATH.");
        return path;
    }

    /// <summary>Runs a script with Debian's Python, which has NumPy as np and segyio, and returns what it prints.</summary>
    public static string Python(string folder, string script)
    {
        const string Interpreter = "/usr/bin/python3", Imports = "import numpy as np, segyio\n";
        Require(File.Exists(Interpreter) && Run(folder, Interpreter, "-c", Imports).Status == 0, "python3-segyio is not installed.");
        Outcome outcome = Run(folder, Interpreter, "-c", Imports + script);
        Assert.True(outcome.Status == 0, outcome.Error);
        return outcome.Output.Trim();
    }

    /// <summary>Runs a Bash script in which <c>$helicon</c> is the command.</summary>
    public static Outcome Shell(string folder, string script)
    {
        Require(OperatingSystem.IsLinux(), "This test needs a Linux shell.");
        return Run(folder, "/bin/bash", "-c", $"helicon='{Executable}'\n{script}");
    }

    public static Outcome Run(string folder, string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true });
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(4)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} hung.");
        }

        return new(process.ExitCode, output.Result, error.Result);
    }

    public static void Require(bool present, string reason)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("HELICON_REQUIRE_ALL") is null, reason);
        Assert.SkipUnless(present, reason);
    }

    /// <summary>Skips even in CI, for a peer that no system package provides.</summary>
    public static void Optional(bool present, string reason) => Assert.SkipUnless(present, reason);

    private static string FindRoot(string folder) => File.Exists(Path.Combine(folder, "Helicon.slnx")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}

public sealed record Outcome(int Status, string Output, string Error);
