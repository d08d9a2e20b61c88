using System.Runtime.InteropServices;
using Helicon.Work.Ranks;

namespace Helicon.Mpi;

/// <summary>
/// The few calls of MPI that Helicon needs, found in the system's library at run time. Open MPI's handles are the addresses of exported
/// objects, and those of the MPICH family are integers; either fits the register that carries it.
/// </summary>
internal sealed unsafe class MpiTransport : ITransport
{
    private const int ThreadSerialized = 2, StatusWords = 8;

    private readonly nint _library, _world, _byte;
    private readonly int _anySource, _sourceWord;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, int> _send;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, int*, int> _receive;
    private readonly delegate* unmanaged<int, int, nint, int*, int*, int> _probe;
    private readonly delegate* unmanaged<int*, nint, int*, int> _count;

    public MpiTransport(Launch launch)
    {
        // UCX, under MPICH, would take over the signals by which the runtime finds a null reference.
        fixed (byte* name = "UCX_ERROR_SIGNALS\0"u8, empty = "\0"u8)
        {
            ((delegate* unmanaged<byte*, byte*, int, int>)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "setenv"))(name, empty, 0);
        }

        _library = launch.Libraries.Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0).FirstOrDefault(handle => handle != 0);
        if (_library == 0 || !NativeLibrary.TryGetExport(_library, "MPI_Init_thread", out nint start))
        {
            throw new IOException($"this process was started by an MPI launcher, but no MPI is found as {string.Join(" or ", launch.Libraries)}. "
                + "Set HELICON_MPI to the library's path, or to off.");
        }

        bool isOpenMpi = NativeLibrary.TryGetExport(_library, "ompi_mpi_comm_world", out nint world);
        (_world, _byte, _anySource, _sourceWord, nint errorsReturn) = isOpenMpi
            ? (world, Find("ompi_mpi_byte"), -1, 0, Find("ompi_mpi_errors_return"))
            : (0x44000000, 0x4c00010d, -2, 2, 0x54000001);
        _send = (delegate* unmanaged<void*, int, nint, int, int, nint, int>)Find("MPI_Send");
        _receive = (delegate* unmanaged<void*, int, nint, int, int, nint, int*, int>)Find("MPI_Recv");
        _probe = (delegate* unmanaged<int, int, nint, int*, int*, int>)Find("MPI_Iprobe");
        _count = (delegate* unmanaged<int*, nint, int*, int>)Find("MPI_Get_count");

        int threading, rank, size;
        Check(((delegate* unmanaged<void*, void*, int, int*, int>)start)(null, null, ThreadSerialized, &threading));
        Check(((delegate* unmanaged<nint, nint, int>)Find("MPI_Comm_set_errhandler"))(_world, errorsReturn));
        Check(((delegate* unmanaged<nint, int*, int>)Find("MPI_Comm_rank"))(_world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Find("MPI_Comm_size"))(_world, &size));
        (Rank, Size, LocalSize) = (rank, size, Math.Min(size, launch.LocalSize));

        // A library that does not know the launcher makes every process the first rank of its own job.
        if (size != (launch.Size ?? size) || threading < ThreadSerialized)
        {
            throw new IOException(threading < ThreadSerialized ? "this MPI library was built without threads. Set HELICON_MPI to another."
                : $"the launcher started {launch.Size} ranks, but the MPI library sees {size}. Set HELICON_MPI to the library that belongs to the launcher.");
        }
    }

    public int Rank { get; }

    public int Size { get; }

    public int LocalSize { get; }

    public void Send(int rank, ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            Check(_send(start, bytes.Length, _byte, rank, 0, _world));
        }
    }

    public (int Rank, byte[] Bytes)? TryReceive()
    {
        int found, length;
        int* status = stackalloc int[StatusWords];

        // A probe looks first and makes progress afterwards, so only the second sees what has just come.
        Check(_probe(_anySource, 0, _world, &found, status));
        Check(found == 0 ? _probe(_anySource, 0, _world, &found, status) : 0);
        if (found == 0)
        {
            return null;
        }

        Check(_count(status, _byte, &length));
        (int rank, byte[] bytes) = (status[_sourceWord], new byte[length]);
        fixed (byte* start = bytes)
        {
            Check(_receive(start, length, _byte, rank, 0, _world, status));
        }

        return (rank, bytes);
    }

    public void Close() => ((delegate* unmanaged<int>)Find("MPI_Finalize"))();

    private static void Check(int code) => _ = code == 0 ? 0 : throw new IOException($"MPI failed with code {code}; a rank or the network may have died.");

    private nint Find(string name) => NativeLibrary.GetExport(_library, name);
}
