"""Where the guest lives in this process, and the state that Python shares with translated code.

The guest's address 0 is the host's `GUEST`. They cannot be the same, since a Python that is not
position-independent sits just where a static program wants to. Linux chooses no address here.
"""

from typing import Final

PAGE: Final = 4096
GUEST: Final = 1 << 44
GUEST_SIZE: Final = 1 << 40
STATE: Final = GUEST - (1 << 40)
CODE: Final = STATE + (1 << 30)
CODE_SIZE: Final = 1 << 28

# The state is an array of 64-bit slots. The general registers are the first 32.
FLOATS: Final = 32  # two slots for each register of AArch64, and one for each of RISC-V
FLAG_KIND: Final = 96  # see arm64/flags.py
FLAG_A: Final = 97
FLAG_B: Final = 98
THREAD_POINTER: Final = 99
RESERVED_ADDRESS: Final = 100
RESERVED_VALUE: Final = 101
REGISTER_COUNT: Final = 102  # translated code keeps the slots so far in values
FLOAT_CONTROL: Final = 102
ROUNDING: Final = 103
RAISED: Final = 104  # the exceptions that MXCSR does not hold, as AArch64 orders them
MXCSR: Final = 105
PC: Final = 106
CONTEXT_SIZE: Final = 107  # the slots so far are all of a thread
PENDING: Final = 107  # a signal that the host has caught
PREEMPTED: Final = 108
ATTENTION: Final = 109  # hot code leaves when this is set, for either of the last two
SITE: Final = 110  # stands for the last instruction that touched memory
HOST_STACK: Final = 111
SIGNAL_MASK: Final = 112  # the host's, as it was before the pending signal
SIGNAL_INFO: Final = 113  # its `siginfo_t`
CALL_NUMBER_SLOT: Final = 129
FIRST_ARGUMENT_SLOT: Final = 130
IN_HOST_CALL: Final = 131  # a routine of quick_calls.py or host_calls.py is running
FAULT_INFO: Final = 132  # the first three words of the `siginfo_t` of a fault
HEAP_START: Final = 135
BREAK: Final = 136
HEAP_END: Final = 137  # of its pages, which may go on past the break
SHARES_MEMORY: Final = 138  # the guest has had pages that it writes and other processes read
MASKS: Final = 139  # two, for the host's rt_sigprocmask
BLOCKED_FAULTS: Final = 141  # the guest's mask has these of `FAULTS`, which the host's lacks
# By the guest's number, the system calls that need no Python: the address of a routine, or else
# the host's number times 256, plus 128, plus a bit for each argument that is an address.
QUICK_CALLS: Final = 144
CALL_COUNT: Final = 512
HOST_CALLS: Final = QUICK_CALLS + CALL_COUNT  # the routines of host_calls.py, or 0
FIRST_HOST_CALL: Final = 1 << 16  # as the number of a system call
HOST_CALL_COUNT: Final = 2048
BUCKETS: Final = HOST_CALLS + HOST_CALL_COUNT  # a hash table from addresses to chains of cells
BUCKET_COUNT: Final = 1 << 16
CELLS: Final = BUCKETS + BUCKET_COUNT
SLOT_COUNT: Final = 1 << 21

# Every jump between translations goes through the cell of its target. A cell is known by its
# distance in bytes from the first, which is that of address 0 and ends every chain.
CELL_ADDRESS: Final = CELLS
CELL_CODE: Final = CELLS + 1
CELL_PLAIN_CODE: Final = CELLS + 2  # where to go once the run is counted
CELL_COUNTDOWN: Final = CELLS + 3
CELL_NEXT: Final = CELLS + 4
CELL_SIZE: Final = 40

# Why translated code has returned. `PC` says where the guest goes on.
MISSING: Final = 0
HOT: Final = 1
SYSTEM_CALL: Final = 2
INTERRUPTED: Final = 3
STALE: Final = 4
UNKNOWN: Final = 5
BREAKPOINT: Final = 6
FAULT: Final = 7
CALL_CUT_SHORT: Final = 8  # a quick call has given EINTR

FAULTS: Final = 0x440  # SIGBUS and SIGSEGV, as a mask
DEFAULT_MXCSR: Final = 0x1F80
RESTART: Final = -512  # from a system call that a signal came before
