"""The emulator's few routines in assembly, for x86-64.

Translated code is called with the state in rdi and its own cell in rsi. It makes a tail call to
the next translation, so only a reason to leave ever returns.
"""

from typing import Final

# A name in braces is one of `layout`'s, and one after `8*` is a slot.
ASSEMBLY: Final = """
    .text
    .globl enter, look_up, missing, counting, read_mxcsr, write_mxcsr, with_rounding
    .globl guarded_call, plain_call, catch, restore
enter:
    push %rbx; push %rbp; push %r12; push %r13; push %r14; push %r15; push %rax
    movabs ${STATE}, %rdi
    stmxcsr (%rsp)
    ldmxcsr 8*{MXCSR}(%rdi)
    mov %rsp, 8*{HOST_STACK}(%rdi)
1:  mov 8*{PC}(%rdi), %rsi
    call look_up
    cmp ${SYSTEM_CALL}, %eax
    jne .Lleave
    call quick_call
    movabs ${STATE}, %rdi
    cmp ${INTERRUPTED}, %eax
    jne .Lleave
    cmpq $0, 8*{ATTENTION}(%rdi)
    je 1b
.Lleave:
    movabs ${STATE}, %rdi
    stmxcsr 8*{MXCSR}(%rdi)
    ldmxcsr (%rsp)
    pop %rcx; pop %r15; pop %r14; pop %r13; pop %r12; pop %rbp; pop %rbx
    ret

    .macro argument register, index
    mov 8*\\index(%r12), \\register
    test $1<<\\index, %ebp
    jz 1f
    test \\register, \\register
    jz 1f
    cmp %r13, \\register
    jae 2f
    add %r14, \\register
1:
    .endm
quick_call:                             # gives the reason to leave, if there is one
    movabs ${STATE}, %rbx
    mov 8*{CALL_NUMBER_SLOT}(%rbx), %rax
    mov (%rbx,%rax,8), %rax
    cmp ${CALL_COUNT}, %rax
    jae .Lhost_call
    mov 8*{QUICK_CALLS}(%rbx,%rax,8), %rbp
    test %rbp, %rbp
    jz 2f
    mov 8*{FIRST_ARGUMENT_SLOT}(%rbx), %rax
    lea (%rbx,%rax,8), %r12
    movabs ${GUEST_SIZE}, %r13
    cmp %r13, %rbp
    jae .Lroutine
    movabs ${GUEST}, %r14
    argument %rdi, 0; argument %rsi, 1; argument %rdx, 2
    argument %rcx, 3; argument %r8, 4; argument %r9, 5
    shr $8, %ebp
    push %rbp
    call guarded_call
    pop %rbp
4:  cmp ${RESTART}, %rax
    je 2f
    cmp $-4, %rax                       # EINTR
    je 3f
    mov %rax, (%r12)
    mov ${INTERRUPTED}, %eax
    ret
2:  mov ${SYSTEM_CALL}, %eax
    ret
3:  mov ${CALL_CUT_SHORT}, %eax
    ret
.Lroutine:
    movq $1, 8*{IN_HOST_CALL}(%rbx)
    push %rax; call *%rbp; pop %rcx
    movq $0, 8*{IN_HOST_CALL}(%rbx)
    jmp 4b
.Lhost_call:
    sub ${FIRST_HOST_CALL}, %rax
    cmp ${HOST_CALL_COUNT}, %rax
    jae 2b
    mov 8*{HOST_CALLS}(%rbx,%rax,8), %rax
    test %rax, %rax
    jz 2b
    mov 8*{FIRST_ARGUMENT_SLOT}(%rbx), %r12
    mov (%rbx,%r12,8), %rdi
    movq $1, 8*{IN_HOST_CALL}(%rbx)
    push %rax; call *%rax; pop %rcx
    movq $0, 8*{IN_HOST_CALL}(%rbx)
    mov %rax, (%rbx,%r12,8)
    mov ${INTERRUPTED}, %eax
    ret

look_up:                                # takes an address, in place of a cell
    mov %rsi, %rdx
    shr %esi
    and ${BUCKET_COUNT}-1, %esi
    mov 8*{BUCKETS}(%rdi,%rsi,8), %rsi
1:  cmp 8*{CELL_ADDRESS}(%rdi,%rsi), %rdx
    jne 2f
    jmp *8*{CELL_CODE}(%rdi,%rsi)
2:  mov 8*{CELL_NEXT}(%rdi,%rsi), %rsi
    test %rsi, %rsi
    jnz 1b
    mov ${MISSING}, %eax
    jmp 4f
counting:                               # the code of a cell that is not hot yet
    decq 8*{CELL_COUNTDOWN}(%rdi,%rsi)
    jle 1f
    jmp *8*{CELL_PLAIN_CODE}(%rdi,%rsi)
1:  mov ${HOT}, %eax
    jmp 3f
missing:                                # the code of a cell with no translation
    mov ${MISSING}, %eax
3:  mov 8*{CELL_ADDRESS}(%rdi,%rsi), %rdx
4:  mov %rdx, 8*{PC}(%rdi)
    ret

read_mxcsr:
    stmxcsr -4(%rsp)
    mov -4(%rsp), %eax
    ret
write_mxcsr:
    mov %edi, -4(%rsp)
    ldmxcsr -4(%rsp)
    ret
with_rounding:                          # (a, b, c, routine, its MXCSR, the flags to keep)
    push %r9; push %r8; push %rax
    stmxcsr (%rsp)
    ldmxcsr 8(%rsp)
    call *%rcx
    stmxcsr 8(%rsp)
    mov 8(%rsp), %ecx
    and 16(%rsp), %ecx
    or %ecx, (%rsp)
    ldmxcsr (%rsp)
    add $24, %rsp
    ret

guarded_call:                           # (six arguments, number), unless a signal is pending
    movabs ${STATE}, %rax
    cmpq $0, 8*{PENDING}(%rax)
    jne .Lrestart
    mov %rcx, %r10
    mov 8(%rsp), %rax
    syscall
.Lcalled:
    ret
.Lrestart:
    mov ${RESTART}, %rax
    ret
plain_call:
    mov %rcx, %r10
    mov 8(%rsp), %rax
    syscall
    ret

# The handler of every signal. In a `ucontext_t`, rax is at 144, rsp at 160, rip at 168 and the
# mask at 296.
catch:
    movabs ${STATE}, %r8
    mov 168(%rdx), %r9
    cmpl $0, 8(%rsi)                    # si_code, which is positive for a fault
    jle 1f
    cmp $7, %edi
    je .Lfault
    cmp $11, %edi
    je .Lfault
1:  mov 296(%rdx), %rax
    lea -1(%rdi), %ecx
    cmpq $0, 8*{PENDING}(%r8)
    jne .Lhold
    bt %rcx, %rax                       # then a call such as sigsuspend has let it in
    jc 2f
    mov 8*{BLOCKED_FAULTS}(%r8), %r10
    bt %rcx, %r10
    jc .Lhold
2:  mov %rax, 8*{SIGNAL_MASK}(%r8)
    movq $~{FAULTS}, 296(%rdx)          # until it is delivered
    mov %edi, %eax
    mov %rax, 8*{PENDING}(%r8)
    mov %rax, 8*{ATTENTION}(%r8)
    lea 8*{SIGNAL_INFO}(%r8), %rdi
    mov $128, %ecx
    rep movsb
    lea guarded_call(%rip), %rcx
    sub %rcx, %r9
    cmp $.Lcalled-guarded_call, %r9
    jae 3f
    lea .Lrestart(%rip), %rax
    mov %rax, 168(%rdx)
3:  ret
.Lhold:                                 # a SIGBUS or SIGSEGV that was sent, and has to wait
    bts %rcx, %rax
    mov %rax, 296(%rdx)
    mov %rsi, %rdx
    mov %edi, %esi
    mov $39, %eax                       # getpid
    syscall
    mov %eax, %edi
    mov $129, %eax                      # rt_sigqueueinfo
    syscall
    ret
.Lfault:
    cmpq $0, 8*{IN_HOST_CALL}(%r8)
    jne 1f
    movabs ${CODE}, %rcx
    sub %rcx, %r9
    cmp ${CODE_SIZE}, %r9
    jae 2f
1:  lea 8*{FAULT_INFO}(%r8), %rdi
    movsq; movsq; movsq
    movq ${FAULT}, 144(%rdx)
    mov 8*{HOST_STACK}(%r8), %rax
    mov %rax, 160(%rdx)
    lea .Lleave(%rip), %rax
    mov %rax, 168(%rdx)
    ret
2:  movq $-1, 296(%rdx)                 # Python's own fault, which is fatal when it comes again
    ret
restore:
    mov $15, %eax                       # rt_sigreturn
    syscall
"""
