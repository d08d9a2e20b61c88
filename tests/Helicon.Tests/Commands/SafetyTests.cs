namespace Helicon.Tests.Commands;

/// <summary>The real process, in pipes and under mishaps.</summary>
public class SafetyTests : InFolder
{
    private static readonly Grid Data = Waves(new(600, 500), 8, [0.5]);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Commands_chain_in_SU_pipes_and_keep_messages_out_of_them(bool little)
    {
        Put("in.su", SegyBuilder.Of(Data, little: little).Su);
        Outcome outcome =
            Shell("set -o pipefail; cat in.su | $helicon select - - --traces :41:2 | $helicon interpolate - - --factor 2 | $helicon sort - - --keys tracl > out.su");
        Assert.True(outcome.Status == 0, outcome.Error);
        AssertAbove(30, Snr(new(new Shape(41, 500), Data.Samples[..20500]), Load(At("out.su"))));
        Assert.Equal(0, Shell("cat in.su | $helicon convert - - | cmp - in.su && $helicon convert <(cat in.su) copy.su && cmp copy.su in.su").Status);
        Assert.Matches("standard input: the file is cut off in trace 447", Shell("head -c 1000000 in.su | $helicon convert - cut.su").Error);
        Assert.DoesNotContain("cut.su", Files);
    }

    [Theory]
    [InlineData("convert in.su out.sgy")]
    [InlineData("convert in.su out.rsf")]
    [InlineData("sort in.su out.sgy --keys cdp --memory 300K")]
    public void A_full_disk_leaves_the_old_file(string command)
    {
        Put("in.su", SegyBuilder.Of(Data).Su);
        string output = Put(command.Split(' ')[2], "precious");

        // The limit on file size fails a write as a full disk does. The runtime's own code pages would count against it.
        Outcome outcome = Shell($"ulimit -f 200; DOTNET_EnableWriteXorExecute=0 $helicon {command}");
        Assert.Equal((1, "precious", 2), (outcome.Status, File.ReadAllText(output), Files.Length));
        Assert.Matches(@"^error: [^\n]*File too large[^\n]*\n$", outcome.Error);
    }

    [Fact]
    public void A_full_device_is_an_error()
    {
        Put("in.su", SegyBuilder.Of(Data).Su);
        Assert.All(new[] { "convert in.su - > /dev/full", "info in.su > /dev/full" }, command => Assert.Matches(@"^error: [^\n]*No space left[^\n]*\n$", Shell($"$helicon {command}").Error));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void An_interrupt_leaves_the_old_file_even_while_a_pipe_is_silent(string signal)
    {
        Put("in.su", SegyBuilder.Of(Data).Su);
        Put("out.sgy", "precious");
        Outcome outcome = Shell($$"""
            set -m; mkfifo pipe
            env --default-signal=INT $helicon convert pipe out.sgy & job=$!
            exec 3> pipe; cat in.su >&3
            until compgen -G '.*.partial' > /dev/null; do sleep 0.05; done
            kill -{{signal}} $job; wait $job; echo $?; rm pipe
            """);
        Assert.Equal(("130", "precious"), (outcome.Output.Trim(), File.ReadAllText(At("out.sgy"))));
        Assert.Equal(["in.su", "out.sgy"], Files);
    }

    [Fact]
    public void A_closed_pipe_ends_the_command_with_one_line()
    {
        Put("in.su", SegyBuilder.Of(Data).Su);
        Outcome outcome = Shell("$helicon convert in.su - | head -c 100 > /dev/null; echo ${PIPESTATUS[0]}");
        Assert.Equal("1", outcome.Output.Trim());
        Assert.Matches(@"^error: standard output: [^\n]*\n$", outcome.Error);
    }

    [Theory]
    [InlineData("data.sgy")]
    [InlineData("data.rsf")]
    [InlineData("data.npy")]
    public void The_output_may_be_the_input(string name)
    {
        Run("select", Put(name, Data), At(name), "--traces", "1:2");
        Assert.Equal(Data.Samples[..1000], Load(At(name)).Samples);
        Fails(1, ["none"], "select", At(name), At(name), "--traces", "9");
        Assert.Equal(Data.Samples[..1000], Load(At(name)).Samples);
    }

    [Fact]
    public void A_link_keeps_pointing_at_the_file_and_the_file_keeps_its_permissions()
    {
        Put("in.su", SegyBuilder.Of(Data).Su);
        Assert.Equal("600",
            Shell("echo old > real.su; chmod 600 real.su; ln -s real.su link.su; "
            + "$helicon convert in.su link.su && test -L link.su && cmp real.su in.su && stat -c %a real.su").Output.Trim());
    }

    private Outcome Shell(string script) => Surroundings.Shell(Folder, script);
}
