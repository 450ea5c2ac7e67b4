"""How a fork gives up everything but computing: Landlock, seccomp and resource limits."""

import ctypes
import errno
import fcntl
import os
import resource
import signal
import sys
from contextlib import suppress
from pathlib import Path

import pyseccomp as seccomp
from landlock import FSAccess, Ruleset, landlock_abi_version

#: Shared libraries, and the few files that NumPy, pandas and scikit-learn read as they start.
SYSTEM_PATHS = """
    /lib /lib64 /usr/lib /usr/lib64 /usr/local/lib /etc/ld.so.cache /usr/share/zoneinfo
    /dev/null /dev/urandom /sys/devices/system/cpu/online /sys/fs/cgroup/cpu.max
    /sys/fs/cgroup/cpu/cpu.cfs_quota_us /sys/fs/cgroup/cpu/cpu.cfs_period_us
""".split()

#: Every other system call fails with EPERM, so calls that new kernels add are closed too.
HARMLESS_CALLS = """
    read readv pread64 write writev lseek close dup dup2 dup3 recvfrom sendto stat lstat fstat
    newfstatat statx access faccessat faccessat2 getdents64 getcwd chdir readlink readlinkat brk
    mmap munmap mremap mprotect rt_sigaction rt_sigprocmask rt_sigreturn sigaltstack
    restart_syscall setitimer alarm pause clock_getres gettimeofday time times getrusage
    nanosleep clock_nanosleep sched_yield poll ppoll select pselect6 getrandom uname getpid
    gettid getuid geteuid getgid getegid exit exit_group
""".split()

_WRITING = os.O_ACCMODE | os.O_CREAT | os.O_TRUNC
_FUTEX_PRIVATE = 128
_FIOCLEX = 0x5451
_MADV_DONTNEED, _MADV_HUGEPAGE = 4, 14
_PR_SET_PDEATHSIG, _PR_SET_DUMPABLE = 1, 4
_OWN_CLOCKS = 16


class Confinement:
    """Made once in the zygote, which is how a kernel that cannot confine is found out."""

    def __init__(self) -> None:
        try:
            landlock_abi_version()
        except Exception:
            raise OSError("the kernel has no Landlock (Linux 5.13 or later, enabled)") from None
        self._libc = ctypes.CDLL(None, use_errno=True)
        self._zygote = os.getpid()
        # Conda and pyenv keep the interpreter's own shared libraries under the prefix.
        paths = [*sys.path, f"{sys.base_prefix}/lib", *SYSTEM_PATHS]
        self._readable = [path for path in map(Path, paths) if os.path.exists(path)]  # noqa: PTH110 - never raises

    def apply(self, own_files: Path, memory_bytes: int, output_bytes: int) -> None:
        self._libc.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
        if os.getppid() != self._zygote:
            os._exit(0)
        # Otherwise each agent that is woken takes the core before the next can be asked.
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
        in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        # No core file, even where the system pipes them to a collector.
        self._libc.prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0)
        for kind, most in (
            (resource.RLIMIT_AS, in_use + memory_bytes),
            (resource.RLIMIT_FSIZE, output_bytes),
            (resource.RLIMIT_NOFILE, 64),
            (resource.RLIMIT_CORE, 0),
        ):
            hard = resource.getrlimit(kind)[1]
            limit = most if hard == resource.RLIM_INFINITY else min(most, hard)
            resource.setrlimit(kind, (limit, limit))
        # scikit-learn finds its thread pools in the list of its own libraries.
        _restrict_files([*self._readable, own_files, Path("/proc/self/maps")])
        _restrict_calls()


def _restrict_files(readable: list[Path]) -> None:
    ruleset = Ruleset()
    for path in readable:
        listing = FSAccess.READ_DIR if path.is_dir() else FSAccess(0)
        ruleset.allow(str(path), rules=FSAccess.READ_FILE | listing)
    ruleset.apply()


def _restrict_calls() -> None:
    rules = seccomp.SyscallFilter(seccomp.ERRNO(errno.EPERM))

    def allow(name: str, *conditions: object) -> None:
        # Processors differ in the calls that they have.
        if seccomp.resolve_syscall(seccomp.Arch.NATIVE, name) >= 0:
            rules.add_rule(seccomp.ALLOW, name, *conditions)

    for name in HARMLESS_CALLS:
        allow(name)
    # Landlock before Linux 6.2 does not stop truncation.
    allow("open", seccomp.Arg(1, seccomp.MASKED_EQ, _WRITING, 0))
    allow("openat", seccomp.Arg(2, seccomp.MASKED_EQ, _WRITING, 0))
    # Locks and shared futexes on a library's file would let two agents talk.
    for command in (fcntl.F_GETFD, fcntl.F_SETFD, fcntl.F_GETFL, fcntl.F_DUPFD_CLOEXEC):
        allow("fcntl", seccomp.Arg(1, seccomp.EQ, command))
    allow("futex", seccomp.Arg(1, seccomp.MASKED_EQ, _FUTEX_PRIVATE, _FUTEX_PRIVATE))
    # So would reading another process's CPU clock.
    allow("clock_gettime", seccomp.Arg(0, seccomp.LT, _OWN_CLOCKS))
    allow("ioctl", seccomp.Arg(1, seccomp.EQ, _FIOCLEX))
    for advice in (_MADV_DONTNEED, _MADV_HUGEPAGE):
        allow("madvise", seccomp.Arg(2, seccomp.EQ, advice))
    allow("sched_getaffinity", seccomp.Arg(0, seccomp.EQ, 0))
    allow("prlimit64", seccomp.Arg(0, seccomp.EQ, 0), seccomp.Arg(2, seccomp.EQ, 0))
    for name in ("kill", "tgkill"):
        allow(name, seccomp.Arg(0, seccomp.EQ, os.getpid()))
    rules.load()
