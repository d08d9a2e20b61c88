using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Imaging.Fourier;

/// <summary>Migrates the traces of one horizontal wavenumber at a time. Its kernel is real, so the cosine and sine parts are traces in their own right.</summary>
internal interface IWavenumberKernel
{
    /// <summary>Adds what some traces migrate to, or else what they model.</summary>
    /// <param name="input">Pairs of traces.</param>
    /// <param name="wavenumbers">That of each pair, in cycles per unit of length.</param>
    /// <param name="output">As many traces.</param>
    /// <param name="migrates">The direction.</param>
    void Add(ReadOnlySpan<float> input, ReadOnlySpan<float> wavenumbers, Span<float> output, bool migrates);
}

/// <summary>Time migration under velocities that do not change sideways, so that wavenumbers do not mix.</summary>
internal sealed class WavenumberMigration : LinearOperator<float>
{
    private const int PairsAtOnce = 16;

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
            _wavenumbers = [.. _wavenumbers.SelectMany(slower => Enumerable.Range(0, parts * fft.Frequencies).Select(k => float.Hypot(slower, (float)(k / parts / (fft.Length * space[index].Interval)))))];
        }

        _kernel = options.Method == MigrationMethod.Stolt ? new StoltKernel(time, speeds, options.HighestFrequency!.Value) : new PhaseShiftKernel(time, speeds, options.HighestFrequency!.Value);
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, migrates: false);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, migrates: true);

    private void Add(ReadOnlySpan<float> input, Span<float> output, bool migrates)
    {
        (int pair, float[] spectrum, Runs runs) = (2 * ModelShape.Samples, [], Sharing.Cut(_wavenumbers.Length, 1));
        for (int axis = 0; axis < _transforms.Length; axis++)
        {
            spectrum = Along(axis, axis == 0 ? input : spectrum, inverse: false);
        }

        // Stolt's mapping takes less time than storing its result would, so every rank does all of it.
        (float[] given, float[] result) = (spectrum, new float[spectrum.Length]);
        (_kernel is StoltKernel ? new(new(_sharing.Crew.Workers)) { Progress = _sharing.Progress } : _sharing).Sum(runs.Count, 1 << 22, run => ((int)runs.Start(run) * pair, runs.Length(run) * pair), (run, workers, part) =>
        {
            for (int done = 0, count; (count = Math.Min(PairsAtOnce, runs.Length(run) - done)) > 0; done += count)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                int first = (int)runs.Start(run) + done;
                _kernel.Add(given.AsSpan(first * pair, count * pair), _wavenumbers.AsSpan(first, count), part.AsSpan(done * pair, count * pair), migrates);
            }
        }, result);
        for (int axis = _transforms.Length - 1; axis >= 0; axis--)
        {
            result = Along(axis, result, inverse: true);
        }

        TensorPrimitives.Add(result, output, output);
    }

    /// <summary>Takes one axis to its cosine and sine parts, or back. Slower axes are in wavenumber, and faster ones in space.</summary>
    private unsafe float[] Along(int axis, ReadOnlySpan<float> values, bool inverse)
    {
        (Fft fft, int inner) = (_transforms[axis], ModelShape.Lengths[(axis + 1)..].Aggregate(1, (product, length) => product * length));
        (int from, int to) = inverse ? (2 * fft.Frequencies, ModelShape[axis]) : (ModelShape[axis], 2 * fft.Frequencies);
        (int blocks, int groups) = (values.Length / inner / from, LaneLayout.Groups(inner));
        float[] result = GC.AllocateUninitializedArray<float>(new Shape(blocks, to, inner).Count);
        fixed (float* pinned = values)
        {
            float* start = pinned;
            _sharing.Crew.Workers.For(blocks * groups, () => new RealScratch(fft.Real), (job, scratch) =>
            {
                (long block, int first) = (job / groups, job % groups * Lanes.Count);
                int count = Math.Min(Lanes.Count, inner - first);
                Span<Lanes> parts = MemoryMarshal.Cast<Pair, Lanes>(scratch.Spectrum.AsSpan()), given = inverse ? parts : scratch.Signal;
                given[(count < Lanes.Count ? 0 : from)..].Clear();
                for (int row = 0; row < from; row++)
                {
                    Copy(new(start + (((block * from) + row) * inner) + first, count), LaneLayout.Floats(given.Slice(row, 1)));
                }

                if (inverse)
                {
                    fft.Real.Inverse(scratch.Spectrum, scratch.Signal, scratch.Fft);
                }
                else
                {
                    fft.Real.Forward(scratch.Signal, scratch.Spectrum, scratch.Fft);
                }

                for (int row = 0; row < to; row++)
                {
                    Copy(LaneLayout.Floats((inverse ? scratch.Signal : parts).Slice(row, 1))[..count], result.AsSpan((int)(((block * to) + row) * inner) + first));
                }
            });
        }

        return result;

        static void Copy(ReadOnlySpan<float> source, Span<float> target)
        {
            if (source.Length == Lanes.Count)
            {
                Vector.Create(source).CopyTo(target);
                return;
            }

            source.CopyTo(target);
        }
    }
}
