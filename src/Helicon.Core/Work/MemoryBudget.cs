namespace Helicon.Work;

/// <summary>The memory that one process may take.</summary>
internal readonly record struct MemoryBudget(long Bytes)
{
    /// <summary>The smallest budget that a process can keep.</summary>
    public const long Least = 64 << 20;

    // The program's code, its stacks and the collector's tables.
    private const long Fixed = 24 << 20;

    /// <summary>What is left for data. The collector's tables grow with the heap.</summary>
    public long ForData => Math.Max(0, (long)(0.96 * (Bytes - Fixed)));

    /// <summary>An equal share of the machine for each of its processes. In a container, the runtime reports three quarters of the limit.</summary>
    public static MemoryBudget OfMachine(int processes = 1) => new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / processes);

    /// <summary>Makes the collector stay within the budget, and refuse what would break it. This binds the whole process.</summary>
    public void Enforce()
    {
        if (Bytes >= Least && ForData < OfMachine().Bytes)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)ForData);
            GC.RefreshMemoryLimit();
        }
    }
}
