using Helicon.Modeling;

namespace Helicon.Tests.Tomography;

/// <summary>Reflection times by bending a path until its time is least. It shares nothing with the library's rays, and is not linearized.</summary>
public static class Fermat
{
    private const int Pieces = 40, Bends = 3;

    /// <summary>The depth and the slowness at x, y and a share of the way from the surface to the reflector.</summary>
    public delegate (double Depth, double Slowness) Earth(double x, double y, double share);

    public static double Time(Earth earth, Position source, Position receiver, int axes = 1)
    {
        // Along each axis: the reflection point's distance from the midpoint, and then the sizes of the sines that bend each leg.
        double[][] shifts = [new double[1 + (2 * Bends)], new double[1 + (2 * Bends)]];
        double Leg(Position end, int first)
        {
            double Along(int axis, double from, double middle, double share)
            {
                double place = double.Lerp(from, middle + shifts[axis][0], share);
                for (int bend = 0; bend < Bends && axis < axes; bend++)
                {
                    place += shifts[axis][first + bend] * double.SinPi((bend + 1) * share);
                }

                return place;
            }

            (double time, var before) = (0, (end.X, end.Y, At: earth(end.X, end.Y, 0)));
            for (double piece = 1; piece <= Pieces; piece++)
            {
                (double x, double y) = (Along(0, end.X, (source.X + receiver.X) / 2, piece / Pieces), Along(1, end.Y, (source.Y + receiver.Y) / 2, piece / Pieces));
                (double depth, double slowness) = earth(x, y, piece / Pieces);
                time += double.Hypot(double.Hypot(x - before.X, y - before.Y), depth - before.At.Depth) * (slowness + before.At.Slowness) / 2;
                before = (x, y, (depth, slowness));
            }

            return time;
        }

        double Moved(double[] values, int index, double by)
        {
            values[index] += by;
            return Leg(source, 1) + Leg(receiver, 1 + Bends);
        }

        for (int sweep = 0; sweep < 4; sweep++)
        {
            foreach (double[] values in shifts[..axes])
            {
                for (int index = 0; index < values.Length; index++)
                {
                    (double left, double middle, double right) = (Moved(values, index, -1), Moved(values, index, 1), Moved(values, index, 1));
                    values[index] += ((left - right) / (2 * (left + right - (2 * middle)))) - 1;
                }
            }
        }

        return Moved(shifts[0], 0, 0);
    }
}
