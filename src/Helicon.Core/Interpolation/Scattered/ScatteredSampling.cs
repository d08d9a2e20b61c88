using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Interpolation.Scattered;

/// <summary>Takes a grid of traces, with time last, to the traces at some places between them.</summary>
internal sealed class ScatteredSampling(Shape grid, IReadOnlyList<double[]> places, ResamplingKernel kernel) : PointSampling(grid, places.Count, index => places[index], kernel);
