using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Imaging.Fourier;

/// <summary>Migrates the traces of one horizontal wavenumber at a time. Its kernel is real, so the cosine and sine parts are traces in their own right.</summary>
internal interface IWavenumberKernel
{
    /// <summary>Replaces some traces by what they migrate to, or else by what they model.</summary>
    /// <param name="traces">Pairs of traces.</param>
    /// <param name="wavenumbers">That of each pair, in cycles per unit of length.</param>
    /// <param name="migrates">The direction.</param>
    void Apply(Span<float> traces, ReadOnlySpan<float> wavenumbers, bool migrates);
}

/// <summary>Time migration under velocities that do not change sideways, so that wavenumbers do not mix.</summary>
internal sealed class WavenumberMigration : StreamedMigration
{
    private const int PairsAtOnce = 16, TracesAtOnce = 8, GroupsAtOnce = 8;

    private readonly Fft[] _transforms;
    private readonly float[] _wavenumbers = [0];
    private readonly IWavenumberKernel _kernel;
    private readonly Sharing _sharing;

    /// <param name="space">The spatial axes.</param>
    /// <param name="time">That of the data and of the image.</param>
    /// <param name="speeds">The interval velocity at each time.</param>
    /// <param name="options">The method and the band.</param>
    /// <param name="sharing">The crew.</param>
    public WavenumberMigration(Axis[] space, Axis time, double[] speeds, MigrationOptions options, Sharing sharing)
        : base(new([.. space.Append(time).Select(axis => axis.Length)]), new([.. space.Append(time).Select(axis => axis.Length)]))
    {
        // Energy moves sideways by up to v t / 2, and must not come in again at the other edge. In a cube, full padding costs too much.
        double reach = speeds.Max() * time.Last / 2;
        (_sharing, _transforms) = (sharing, Array.ConvertAll(space, axis => new Fft(Fft.GoodLength(axis.Length + (int)Math.Min(reach / axis.Interval, 16 + (axis.Length / space.Length))))));
        foreach ((int index, Fft fft) in _transforms.Index())
        {
            int parts = index == space.Length - 1 ? 1 : 2;
            _wavenumbers = [.. _wavenumbers.SelectMany(slower =>
                Enumerable.Range(0, parts * fft.Frequencies).Select(k => float.Hypot(slower, (float)(k / parts / (fft.Length * space[index].Interval)))))];
        }

        _kernel = options.Method == MigrationMethod.Stolt ? new StoltKernel(time, speeds, options.HighestFrequency!.Value)
            : new PhaseShiftKernel(time, speeds, options.HighestFrequency!.Value);
    }

    /// <summary>The traces along the last spatial axis, once it holds cosine and sine parts.</summary>
    private int Width => 2 * _transforms[^1].Frequencies;

    public override void Migrate(LazyGrid data, Span<float> image)
    {
        (float[] padded, int samples) = (Padded(), ModelShape.Samples);
        _sharing.Crew.Workers.For((ModelShape.Traces + TracesAtOnce - 1) / TracesAtOnce, chunk =>
        {
            int[] traces = [.. Enumerable.Range(chunk * TracesAtOnce, TracesAtOnce).Where(trace => trace < ModelShape.Traces)];
            float[] fetched = data.Fetch(traces);
            foreach ((int row, int trace) in traces.Index())
            {
                fetched.AsSpan(row * samples, samples).CopyTo(Trace(padded, trace));
            }
        });
        Add(padded, image, migrates: true);
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        float[] padded = Padded();
        for (int trace = 0; trace < ModelShape.Traces; trace++)
        {
            model.Slice(trace * ModelShape.Samples, ModelShape.Samples).CopyTo(Trace(padded, trace));
        }

        Add(padded, data, migrates: false);
    }

    /// <summary>Room for the whole spectrum, in which every transform works in place.</summary>
    private float[] Padded() => GC.AllocateUninitializedArray<float>(new Shape(2 * _wavenumbers.Length, ModelShape.Samples).Count);

    private Span<float> Trace(float[] padded, int trace) =>
        padded.AsSpan(((trace / ModelShape.Lengths[^2] * Width) + (trace % ModelShape.Lengths[^2])) * ModelShape.Samples, ModelShape.Samples);

    private void Add(float[] padded, Span<float> output, bool migrates)
    {
        for (int axis = 0; axis < _transforms.Length; axis++)
        {
            Along(axis, padded, inverse: false);
        }

        float[] result = Mapped(padded, migrates);
        for (int axis = _transforms.Length - 1; axis >= 0; axis--)
        {
            Along(axis, result, inverse: true);
        }

        for (int trace = 0; trace < ModelShape.Traces; trace++)
        {
            Span<float> sum = output.Slice(trace * ModelShape.Samples, ModelShape.Samples);
            TensorPrimitives.Add(Trace(result, trace), sum, sum);
        }
    }

    private float[] Mapped(float[] spectrum, bool migrates)
    {
        (int pair, Runs runs) = (2 * ModelShape.Samples, Sharing.Cut(_wavenumbers.Length, 1));
        void Map(int run, Workers workers, Span<float> traces)
        {
            for (int done = 0, count; (count = Math.Min(PairsAtOnce, runs.Length(run) - done)) > 0; done += count)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                _kernel.Apply(traces.Slice(done * pair, count * pair), _wavenumbers.AsSpan((int)runs.Start(run) + done, count), migrates);
            }
        }

        (int Start, int Length) Place(int run) => ((int)runs.Start(run) * pair, runs.Length(run) * pair);
        if (_kernel is StoltKernel)
        {
            // Stolt's mapping takes less time than storing its result would, so every rank does all of it.
            _sharing.Crew.Workers.For(runs.Count, run => Map(run, _sharing.Crew.Workers, spectrum.AsSpan(Place(run).Start, Place(run).Length)));
            _sharing.Progress.Add()?.Report(1);
            return spectrum;
        }

        float[] result = new float[spectrum.Length];
        _sharing.Sum(runs.Count, 1 << 22, Place, (run, workers, part) =>
        {
            spectrum.AsSpan(Place(run).Start, part.Length).CopyTo(part);
            Map(run, workers, part);
        }, result);
        return result;
    }

    /// <summary>Takes one axis to its cosine and sine parts, or back. Slower axes are in wavenumber, and faster ones in space.</summary>
    private void Along(int axis, float[] values, bool inverse)
    {
        (Fft fft, bool isLast, int samples) = (_transforms[axis], axis == _transforms.Length - 1, ModelShape.Samples);
        (int inner, int stride) = isLast ? (samples, samples) : (ModelShape.Lengths[^2] * samples, Width * samples);
        (int from, int to) = inverse ? (2 * fft.Frequencies, ModelShape[axis]) : (ModelShape[axis], 2 * fft.Frequencies);
        (int block, int width) = (2 * fft.Frequencies * stride, GroupsAtOnce * Lanes.Count);
        int strips = (inner + width - 1) / width;

        // Rows lie far apart, so each visit to one serves several groups of lanes, and uses whole lines of the cache.
        _sharing.Crew.Workers.For(values.Length / block * strips, () => (new Lanes[fft.Real.ScratchLength], new Lanes[GroupsAtOnce * 2 * fft.Frequencies]), (job, work) =>
        {
            (Lanes[] scratch, Lanes[] strip) = work;
            (int first, int count) = ((job / strips * block) + (job % strips * width), Math.Min(width, inner - (job % strips * width)));
            strip.AsSpan(0, count % Lanes.Count == 0 ? 0 : strip.Length).Clear();
            Exchange(values.AsSpan(first), stride, from, count, strip, toStrip: true);
            for (int group = 0; group < LaneLayout.Groups(count); group++)
            {
                Span<Lanes> line = strip.AsSpan(group * 2 * fft.Frequencies, 2 * fft.Frequencies);
                if (inverse)
                {
                    fft.Real.Inverse(MemoryMarshal.Cast<Lanes, Pair>(line), line, scratch);
                }
                else
                {
                    line[from..].Clear();
                    fft.Real.Forward(line, MemoryMarshal.Cast<Lanes, Pair>(line), scratch);
                }
            }

            Exchange(values.AsSpan(first), stride, to, count, strip, toStrip: false);
        });
    }

    /// <summary>Copies the start of each row to or from a strip, where the groups of lanes follow one another.</summary>
    private static void Exchange(Span<float> values, int stride, int rows, int count, Span<Lanes> strip, bool toStrip)
    {
        int length = strip.Length / GroupsAtOnce;
        for (int row = 0; row < rows; row++)
        {
            Span<float> part = values.Slice(row * stride, count);
            Span<Lanes> whole = MemoryMarshal.Cast<float, Lanes>(part);
            for (int group = 0; group < whole.Length && toStrip; group++)
            {
                strip[(group * length) + row] = whole[group];
            }

            for (int group = 0; group < whole.Length && !toStrip; group++)
            {
                whole[group] = strip[(group * length) + row];
            }

            if (count % Lanes.Count != 0)
            {
                Span<float> rest = part[(whole.Length * Lanes.Count)..], lanes = LaneLayout.Floats(strip.Slice((whole.Length * length) + row, 1))[..rest.Length];
                (toStrip ? rest : lanes).CopyTo(toStrip ? lanes : rest);
            }
        }
    }
}
