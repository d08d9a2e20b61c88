using System.Text;
using Helicon.Formats;

namespace Helicon.Tests.Formats;

/// <summary>NumPy, RSF, SEPlib, raw files and SEG-2.</summary>
public class ArrayFormatTests : InFolder
{
    private static readonly Grid Cube = new([new(2, 25, 100, "Line", "m"), new(3, 12.5, -50, "Off set", "m"), new(4, 0.004, 0.5, "Time", "s")], WhiteNoise(24));

    [Fact]
    public void NumPy_arrays_of_every_common_type_and_order_round_trip()
    {
        const string Cases = """
            cases = [(f'{order}{code}', layout) for code in 'f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8 c8 c16 b1'.split() for order in '<>' for layout in 'CF']
            def make(code):
                values = np.arange(120).reshape(2, 3, 4, 5)
                return (values * (1 + 2j) if 'c' in code else values).astype(code)

            """;
        int count = int.Parse(Surroundings.Python(Folder,
            Cases + "for i, (code, layout) in enumerate(cases): np.save(f'{i}.npy', np.array(make(code), order=layout))\nprint(len(cases))"));
        for (int i = 0; i < count; i++)
        {
            Run("convert", At($"{i}.npy"), At($"{i}-out.npy"));
        }

        Assert.Equal("56", Surroundings.Python(Folder, Cases + "print(sum(np.array_equal(np.load(f'{i}-out.npy'), make(code)) for i, (code, _) in enumerate(cases)))"));
    }

    [Fact]
    public void NumPy_vectors_stay_vectors_and_objects_are_refused()
    {
        Surroundings.Python(Folder,
            "np.save('v.npy', np.arange(3.)); np.save('o.npy', np.array([{}])); np.lib.format.write_array(open('two.npy', 'wb'), np.ones((2, 2)), (2, 0))");
        Run("convert", At("v.npy"), At("out.npy"), "--out-sample-format", "float64");
        Assert.Equal("(3,) float64", Surroundings.Python(Folder, "a = np.load('out.npy'); print(a.shape, a.dtype)"));
        Assert.Equal([1, 1, 1, 1], Load(At("two.npy")).Samples);
        Fails(1, ["not a plain number"], "info", At("o.npy"));
    }

    [Theory]
    [InlineData("out.rsf", false, "native_float", 2)]
    [InlineData("out.rsf", true, "native_float", 1)]
    [InlineData("out.H", false, "xdr_float", 2)]
    [InlineData("out.HH", false, "xdr_float", 1)]
    public void RSF_and_SEPlib_keep_their_axes(string name, bool packed, string type, int files)
    {
        TraceWriter.WriteGrid(At(name), Cube, new() { Packed = packed });
        Assert.Equal(Cube.Axes, Load(At(name)).Axes.AsEnumerable());
        Assert.Equal(Cube.Samples, Load(At(name)).Samples);
        Assert.Contains($"data_format=\"{type}\"", File.ReadAllText(At(name), Encoding.Latin1));
        Assert.Equal(files, Files.Length);
    }

    [Fact]
    public void The_last_value_wins_and_moved_samples_are_found_beside_their_header()
    {
        Put("a b.H@", [0x3F, 0x80, 0, 0, 0xC0, 0, 0, 0]);
        string header = Put("moved.H", "n1=9 n2=9 esize=4\r\nit's history: sets next in=\"/gone/a b.H@\"\r\n# n1=2 n2=1 d1=.5 label1=\"a=b c\"");
        Assert.Equal([1, -2], Load(header).Samples);
        Assert.Equal(new Axis(2, 0.5, 0, "a=b c"), Assert.Single(Load(header).Axes));
        Fails(1, ["absent@", "missing"], "info", Put("lost.rsf", "n1=2 esize=4 in=absent@"));
        Fails(1, ["SEP3D"], "info", Put("irregular.H", "n1=2 esize=4 in=stdin hff=\"x@@\""));
    }

    [Theory]
    [InlineData("data_format=ascii_complex", new byte[] { 0x31, 0x20, 0x2D, 0x32, 0x69 })]
    [InlineData("esize=8", new byte[] { 0x3F, 0x80, 0, 0, 0xC0, 0, 0, 0 })]
    [InlineData("data_format=\"native_complex\"", new byte[] { 0, 0, 0x80, 0x3F, 0, 0, 0, 0xC0 })]
    public void Complex_samples_convert_but_do_not_go_where_only_real_ones_fit(string type, byte[] samples)
    {
        string path = Put("in.rsf", [.. Encoding.ASCII.GetBytes($"n1=1 {type} in=\"stdin\"\n\f\f\u0004"), .. samples]);
        Run("convert", path, At("mid.rsf"));
        Run("convert", At("mid.rsf"), At("out.npy"));
        Assert.Equal("[1.-2.j]", Surroundings.Python(Folder, "print(np.load('out.npy'))"));
        Fails(1, ["complex"], "convert", path, At("out.sgy"));
        Fails(1, ["complex"], "interpolate", path, At("out.npy"));
    }

    [Fact]
    public void Raw_samples_need_their_shape()
    {
        string path = Put("cube.bin", Cube);
        Assert.Equal(Cube.Samples.SelectMany(BitConverter.GetBytes), File.ReadAllBytes(path));
        Fails(1, ["--samples or --shape"], "info", path);
        Fails(1, ["cut off in trace 5"], "info", path, "--samples", "5");
        Run("convert", path, At("out.rsf"), "--shape", "2,3,4", "--dt", "0.002", "--dx", "30,10");
        Assert.Equal([30, 10, 0.002], Load(At("out.rsf")).Axes.Select(axis => axis.Step.Value));
        Assert.Equal([258, -2], Load(Put("short.raw", [1, 2, 255, 254]), new() { Samples = 2, SampleFormat = NumberFormat.Int16, ByteOrder = ByteOrder.Big }).Samples);
    }

    [Theory]
    [InlineData(1, new byte[] { 1, 0, 0xFE, 0xFF, 0, 1, 0, 0 }, new float[] { 1, -2, 256, 0 })]
    [InlineData(3, new byte[] { 0x10, 0xF2, 1, 0, 0xFE, 0xFF, 3, 0, 1, 0 }, new float[] { 1, -2, 12, 32768 })]
    public void Seg2_integer_and_20_bit_samples_decode(byte code, byte[] stored, float[] expected)
    {
        Grid data = Load(Put("shot.dat", Seg2(code, stored)));
        Assert.Equal(expected, data.Samples);
        Assert.Equal(0.00025, data.Axes[1].Step);
    }

    [Theory]
    [InlineData("n1=2000000000 n2=2000000000 esize=4 in=stdin\n\f\f\u0004data")]
    [InlineData("n1=1000 n2=2000000000 n3=2000000000 n4=2000000000 esize=4 in=stdin\n\f\f\u0004data")]
    [InlineData("n1=100000000 n2=9 esize=4 in=stdin\n\f\f\u0004data")]
    [InlineData("\u0093NUMPY\u0001\0\u0050\0{'descr': '<f8', 'fortran_order': True, 'shape': (99999999, 99999999), }")]
    [InlineData("\u0093NUMPY\u0002\0\u00ff\u00ff\u00ff\u007f{'descr': '<f4', 'fortran_order': False, 'shape': (99999999999999999999,), }")]
    [InlineData("\u0055\u003a\u0001\0\u00ff\u00ff\u00ff\u00ff................................")]
    public void Absurd_sizes_are_refused_without_allocating(string content) => AssertRefusedCheaply(Encoding.Latin1.GetBytes(content));

    [Fact]
    public void An_absurd_SEG_Y_header_is_refused_without_allocating() =>
        AssertRefusedCheaply(new SegyBuilder(0).Add([1]).EveryTrace(115, 2, 0).Binary(3501, 1, 2)
            .Binary(3269, 4, 100_000_000).Binary(3505, 2, 32767).Binary(3507, 4, int.MaxValue).Segy);

    internal static byte[] Seg2(byte code, byte[] stored)
    {
        byte[] keyword = [26, 0, .. "SAMPLE_INTERVAL 0,00025\0"u8, 0, 0];
        return [0x55, 0x3A, 1, 0, 4, 0, 1, 0, .. new byte[24], 36, 0, 0, 0, 0x22, 0x44, (byte)(32 + keyword.Length),
            0, (byte)stored.Length, 0, 0, 0, 4, 0, 0, 0, code, .. new byte[19], .. keyword, .. stored];
    }

    private void AssertRefusedCheaply(byte[] content)
    {
        string path = Put("absurd", content);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<SeismicDataException>(() => TraceReader.Open(path));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }
}
