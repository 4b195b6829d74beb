using System.Runtime.InteropServices;

namespace Formwork.Sandbox;

/// <summary>
/// The second wall, on Linux: a seccomp filter for every thread of this process, which cannot be taken off again. It
/// leaves memory, threads, clocks and the pipes that are open. Even code that broke out of V8 could then open no file
/// or socket, start no program, and signal or trace no other process. It needs no root, and works in a container.
/// </summary>
internal static partial class SystemCallFilter
{
    // Classic BPF, over the kernel's seccomp_data.
    private const ushort Load = 0x20;
    private const ushort IfEqual = 0x15;
    private const ushort IfAnyBit = 0x45;
    private const ushort Return = 0x06;
    private const uint NumberOffset = 0;
    private const uint ArchitectureOffset = 4;
    private const uint FirstArgumentOffset = 16;

    private const uint Allow = 0x7FFF_0000;
    private const uint KillProcess = 0x8000_0000;

    /// <summary>ENOSYS, on which the C library falls back from clone3, whose flags no filter can read.</summary>
    private const int NoSuchCall = 38;

    private const uint Refuse = 0x0005_0000 | NoSuchCall;
    private const uint CloneThread = 0x1_0000;

    /// <summary>Each call's number on x64 and on Arm64.</summary>
    private static readonly (string Name, uint X64, uint Arm64)[] Harmless =
    [
        ("read", 0, 63),
        ("write", 1, 64),
        ("close", 3, 57),
        ("poll", 7, 73), // On Arm64 it is ppoll. Refused, a thread of .NET's would ask again without a pause.
        ("mmap", 9, 222),
        ("mprotect", 10, 226),
        ("munmap", 11, 215),
        ("brk", 12, 214),
        ("rt_sigaction", 13, 134),
        ("rt_sigprocmask", 14, 135),
        ("rt_sigreturn", 15, 139),
        ("sched_yield", 24, 124),
        ("mremap", 25, 216),
        ("madvise", 28, 233),
        ("nanosleep", 35, 101),
        ("getpid", 39, 172),
        ("exit", 60, 93),
        ("gettimeofday", 96, 169),
        ("getrusage", 98, 165),
        ("sysinfo", 99, 179),
        ("sigaltstack", 131, 132),
        ("gettid", 186, 178),
        ("futex", 202, 98),
        ("sched_getaffinity", 204, 123),
        ("restart_syscall", 219, 128),
        ("clock_gettime", 228, 113),
        ("clock_getres", 229, 114),
        ("clock_nanosleep", 230, 115),
        ("exit_group", 231, 94),
        ("set_robust_list", 273, 99),
        ("pipe2", 293, 59),
        ("getcpu", 309, 168),
        ("getrandom", 318, 278),
        ("membarrier", 324, 283),
        ("pkey_mprotect", 329, 288),
        ("rseq", 334, 293),
    ];

    private static bool IsArm => RuntimeInformation.ProcessArchitecture == Architecture.Arm64;

    /// <summary>False where the system has no such filters.</summary>
    /// <exception cref="InvalidOperationException">The filter is on, and does not hold.</exception>
    public static unsafe bool TryInstall()
    {
        const int SetNoNewPrivileges = 38;
        const int SetFilter = 1;
        const int AllThreads = 1;
        if (
            !OperatingSystem.IsLinux()
            || RuntimeInformation.ProcessArchitecture is not (Architecture.X64 or Architecture.Arm64)
        )
        {
            return false;
        }

        Instruction[] instructions = [.. Write()];
        fixed (Instruction* first = instructions)
        {
            var filter = new Filter((ushort)instructions.Length, (nint)first);
            if (
                Call(Number(157, 167), SetNoNewPrivileges, 1, 0, 0, 0) != 0
                || Call(Number(317, 277), SetFilter, AllThreads, (nint)(&filter), 0, 0) != 0
            )
            {
                return false;
            }
        }

        // With no filter, each of openat, socket, execve and ptrace would fail here for its arguments instead.
        foreach (uint call in (uint[])[Number(257, 56), Number(41, 198), Number(59, 221), Number(101, 117)])
        {
            if (Call(call, -1, 0, 0, 0, 0) != -1 || Marshal.GetLastPInvokeError() != NoSuchCall)
            {
                throw new InvalidOperationException($"The seccomp filter lets system call {call} through.");
            }
        }

        return true;
    }

    private static uint Number(uint x64, uint arm64) => IsArm ? arm64 : x64;

    private static List<Instruction> Write() =>
        [
            // The same number is another call on a 32-bit interface.
            new(Load, 0, 0, ArchitectureOffset),
            new(IfEqual, 1, 0, Number(0xC000_003E, 0xC000_00B7)),
            new(Return, 0, 0, KillProcess),
            new(Load, 0, 0, NumberOffset),
            .. Harmless.SelectMany(call =>
                new Instruction[] { new(IfEqual, 0, 1, Number(call.X64, call.Arm64)), new(Return, 0, 0, Allow) }
            ),
            // clone, sched_setaffinity and tgkill, only as .NET starts and pauses the threads of this process.
            .. AllowIf(Number(56, 220), IfAnyBit, CloneThread),
            .. AllowIf(Number(203, 122), IfEqual, 0),
            .. AllowIf(Number(234, 131), IfEqual, (uint)Environment.ProcessId),
            new(Return, 0, 0, Refuse),
        ];

    private static Instruction[] AllowIf(uint call, ushort test, uint firstArgument) =>
        [
            new(IfEqual, 0, 4, call),
            new(Load, 0, 0, FirstArgumentOffset),
            new(test, 0, 1, firstArgument),
            new(Return, 0, 0, Allow),
            new(Return, 0, 0, Refuse),
        ];

    [LibraryImport("libc", EntryPoint = "syscall", SetLastError = true)]
    private static partial nint Call(nuint number, nint first, nint second, nint third, nint fourth, nint fifth);

    private readonly record struct Instruction(ushort Code, byte SkipIfTrue, byte SkipIfFalse, uint Value);

    private readonly record struct Filter(ushort Length, nint Instructions);
}
