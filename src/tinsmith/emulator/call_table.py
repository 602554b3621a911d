"""The system calls that the host can make as they are, once their addresses are the host's.

A row has a name, the number in asm-generic/unistd.h, x86-64's, and a letter for each argument up
to the last that is changed:

    .  a number        p  an address, or null        s  a path that the sysroot may hold

After a `!`, a handler's SA_RESTART makes an interrupted call again.
"""

from __future__ import annotations

from typing import Final, NamedTuple

_ROWS: Final = """
    getxattr 8 191 spp              lgetxattr 9 192 spp             fgetxattr 10 193 .pp
    getcwd 17 79 p                  eventfd2 19 290 .               dup 23 32 .
    dup3 24 292 .                   flock 32 73 !                   mknodat 33 259 .p
    mkdirat 34 258 .p               unlinkat 35 263 .p              symlinkat 36 266 p.p
    linkat 37 265 .p.p              renameat 38 264 .p.p            statfs 43 137 sp
    fstatfs 44 138 .p               truncate 45 76 p                ftruncate 46 77 .
    fallocate 47 285 .              faccessat 48 269 .s             chdir 49 80 p
    fchdir 50 81 .                  fchmod 52 91 .                  fchmodat 53 268 .p
    fchownat 54 260 .p              fchown 55 93 .                  close 57 3 .
    getdents64 61 217 .p            lseek 62 8 .                    read 63 0 .p!
    write 64 1 .p!                  pread64 67 17 .p!               pwrite64 68 18 .p!
    sendfile 71 40 ..p!             ppoll 73 271 p.pp               signalfd4 74 289 .p
    sync 81 162 .                   fsync 82 74 .                   fdatasync 83 75 .
    timerfd_create 85 283 .         timerfd_settime 86 286 ..pp     timerfd_gettime 87 287 .p
    utimensat 88 280 .pp            waitid 95 247 ..p.p!            futex 98 202 p..pp
    nanosleep 101 35 pp             getitimer 102 36 .p             setitimer 103 38 .pp
    timer_create 107 222 .pp        timer_gettime 108 224 .p        timer_getoverrun 109 225 .
    timer_settime 110 223 ..pp      timer_delete 111 226 .          clock_gettime 113 228 .p
    clock_getres 114 229 .p         clock_nanosleep 115 230 ..pp    sched_getscheduler 120 145 .
    sched_getparam 121 143 .p       sched_yield 124 24 .            sched_setaffinity 122 203 ..p
    sched_getaffinity 123 204 ..p   sched_get_priority_max 125 146 .
    sched_get_priority_min 126 147 .                                sched_setparam 118 142 .p
    sched_setscheduler 119 144 ..p
    kill 129 62 .                   tkill 130 200 .                 tgkill 131 234 .
    rt_sigsuspend 133 130 p         rt_sigprocmask 135 14 .pp       rt_sigpending 136 127 p
    rt_sigtimedwait 137 128 ppp     rt_sigqueueinfo 138 129 ..p     setpriority 140 141 .
    getpriority 141 140 .           getresuid 148 118 ppp           getresgid 150 120 ppp
    times 153 100 p                 setpgid 154 109 .               getpgid 155 121 .
    getsid 156 124 .                setsid 157 112 .                getgroups 158 115 .p
    getrlimit 163 97 .p             setrlimit 164 160 .p            getrusage 165 98 .p
    umask 166 95 .                  getcpu 168 309 pp               gettimeofday 169 96 pp
    getpid 172 39 .                 getppid 173 110 .               getuid 174 102 .
    geteuid 175 107 .               getgid 176 104 .                getegid 177 108 .
    sysinfo 179 99 p                socket 198 41 .                 socketpair 199 53 ...p
    bind 200 49 .p                  listen 201 50 .                 accept 202 43 .pp!
    connect 203 42 .p               getsockname 204 51 .pp          getpeername 205 52 .pp
    sendto 206 44 .p..p!            recvfrom 207 45 .p..pp!         setsockopt 208 54 ...p
    getsockopt 209 55 ...pp         shutdown 210 48 .               fadvise64 223 221 .
    msync 227 26 p                  mlock 228 149 p                 munlock 229 150 p
    mincore 232 27 p.p              accept4 242 288 .pp!            wait4 260 61 .p.p!
    prlimit64 261 302 ..pp          renameat2 276 316 .p.p          getrandom 278 318 p!
    memfd_create 279 319 p          copy_file_range 285 326 .p.p    statx 291 332 .s..p
    close_range 436 436 .           faccessat2 439 439 .s           setxattr 5 188 ppp
    lsetxattr 6 189 ppp             fsetxattr 7 190 .pp             listxattr 11 194 sp
    llistxattr 12 195 sp            flistxattr 13 196 .p            removexattr 14 197 pp
    lremovexattr 15 198 pp          fremovexattr 16 199 .p          inotify_init1 26 294 .
    inotify_add_watch 27 254 .p     inotify_rm_watch 28 255 .       splice 76 275 .p.p!
    tee 77 276 !                    sync_file_range 84 277 .        readahead 213 187 .
    syncfs 267 306 .                setregid 143 114 .              setgid 144 106 .
    setreuid 145 113 .              setuid 146 105 .                setresuid 147 117 .
    setresgid 149 119 .             setgroups 159 116 .p            mlock2 284 325 p
    clock_settime 112 227 .p        clock_adjtime 266 305 .p        adjtimex 171 159 p
    settimeofday 170 164 pp         sched_rr_get_interval 127 148 .p
    membarrier 283 324 .
"""
# These are converted before or after the host's call.
_CONVERTED_ROWS: Final = """
    fcntl 25 72 !                   ioctl 29 16 ..p!                openat 56 257 .s!
    pipe2 59 293 p                  readv 65 19 !                   writev 66 20 !
    preadv 69 295 !                 pwritev 70 296 !                pselect6 72 270 .pppp
    readlinkat 78 267 .sp           newfstatat 79 262 .s            fstat 80 5 .
    uname 160 63 p                  execve 221 59 .                 preadv2 286 327 !
    pwritev2 287 328 !              gettid 178 186 .                vmsplice 75 278 !
"""
# The host has no part in these. The C library tries the last four, and does without them.
_OWN_ROWS: Final = """
    exit 93 0 .                     exit_group 94 0 .               set_tid_address 96 0 .
    sigaltstack 132 0 .             rt_sigaction 134 0 .            rt_sigreturn 139 0 .
    brk 214 0 .                     munmap 215 0 .                  mremap 216 0 .
    clone 220 0 .                   mmap 222 0 .                    mprotect 226 0 .
    madvise 233 0 .                 riscv_flush_icache 259 0 .      set_robust_list 99 0 .
    riscv_hwprobe 258 0 .           rseq 293 0 .                    clone3 435 0 .
"""

TRANSFERS: Final = "readv writev preadv pwritev preadv2 pwritev2 vmsplice".split()
MOST_BUFFERS: Final = 1024  # IOV_MAX
# The calls that wait with another mask of signals, and the argument that leads to it.
MASK_ARGUMENTS: Final = {"rt_sigsuspend": 0, "ppoll": 3, "pselect6": 5}
WRITING: Final = 0o103  # O_WRONLY, O_RDWR and O_CREAT, with which a path is never the sysroot's
F_GETFL, F_SETFL = 3, 4
FCNTL_RECORDS: Final = [5, 6, 7, 15, 16, 36, 37, 38, 1035, 1036]  # locks, owners and hints
# Those of terminals whose argument is a record or a number alike on all three machines.
IOCTL_RECORDS: Final = [
    *range(0x5401, 0x5405), 0x540F, 0x5410, 0x5411, 0x5413, 0x5414, 0x541B,
    0x5421, 0x5429, 0x8004_5430, 0x4004_5431,
]  # fmt: skip
IOCTL_NUMBERS: Final = [0x5409, 0x540A, 0x540B, 0x540E, 0x5422, 0x5441, 0x5450, 0x5451]
# The pieces of a `struct stat`: where the guest has one, where the host does, and its size.
STAT_FIELDS: Final = [
    (0, 0, 16), (16, 24, 4), (20, 16, 4), (24, 28, 8), (32, 40, 8), (48, 48, 12), (64, 64, 56)
]  # fmt: skip
GUEST_STAT_SIZE, HOST_STAT_SIZE = 128, 144


class Call(NamedTuple):
    name: str
    host_number: int
    kinds: str


def calls_by_number() -> dict[int, Call]:
    words = (_ROWS + _CONVERTED_ROWS + _OWN_ROWS).split()
    return {
        int(words[at + 1]): Call(words[at], int(words[at + 2]), words[at + 3])
        for at in range(0, len(words), 4)
    }
