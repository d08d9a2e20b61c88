using System.Runtime.InteropServices;

namespace Helicon.Tests.Project;

public class NativeBuildTests : InFolder
{
    [Theory]
    [InlineData("Nehalem", 1, "error: this processor is too old")]
    [InlineData("max,-fma", 1, "error: this processor is too old")]
    [InlineData("max", 0, "")]
    public void It_says_when_the_processor_is_too_old(string processor, int status, string message)
    {
        Surroundings.Optional(OperatingSystem.IsLinux() && RuntimeInformation.OSArchitecture == Architecture.X64, "The check is for x86-64.");
        Surroundings.Require(!File.Exists(Surroundings.Executable + ".dll"), "HELICON_EXECUTABLE does not name a native build.");
        Outcome outcome = Surroundings.Run(Folder, Surroundings.OnPath("qemu-x86_64"), "-cpu", processor, Surroundings.Executable, "--version");
        Assert.Equal(status, outcome.Status);
        Assert.StartsWith(message, outcome.Error);
    }
}
