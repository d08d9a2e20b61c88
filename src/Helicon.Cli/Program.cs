using System.Runtime.InteropServices;
using Helicon.Cli;
using Helicon.Formats.Storage;
using var interrupt = new CancellationTokenSource();

// The first signal asks the step to stop and tidy up. A second one ends the process at once.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);

// SIGXFSZ, sent at a file-size limit, would end the process before the failed write could be reported. It is ignored outright,
// since a handler runs on another thread, and may come too late.
if (!OperatingSystem.IsWindows())
{
    const int FileLimit = 25, Ignore = 1;
    SetSignal(FileLimit, Ignore);
}

// The console's own writers send set-up codes to a terminal, and Open MPI gives each rank one even when its output goes to a file.
static TextWriter Plain(bool errors) => new StreamWriter(StandardOutput.Open(errors)) { AutoFlush = true };
(TextWriter output, TextWriter error) = OperatingSystem.IsWindows() || Console.IsOutputRedirected ? (Console.Out, Console.Error) : (Plain(errors: false), Plain(errors: true));
return new CommandLine(output, error, showProgress: !Console.IsErrorRedirected) { OwnsProcess = true }.Run(args, interrupt.Token);

[DllImport("libc", EntryPoint = "signal")]
static extern nint SetSignal(int signal, nint action);
