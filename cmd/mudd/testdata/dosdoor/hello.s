# A DOS door for trying out a set-up: see docs/dosbox.md. It greets the caller named in
# D:\DOOR.SYS on COM1, echoes a line, and saves that in SAVED.TXT, even if the caller goes.
#
#   as --32 -o hello.o hello.s && ld -m elf_i386 -Ttext 0x100 --oformat binary -o HELLO.COM hello.o

        .intel_syntax noprefix
        .code16
        .globl _start

        DATA = 0x3f8                    # COM1's registers
        LINE_CONTROL = DATA + 3
        MODEM_CONTROL = DATA + 4
        LINE_STATUS = DATA + 5
        MODEM_STATUS = DATA + 6
        NAME_LINE = 10
        MAX_DROP = 2000
        MAX_TYPED = 60

_start: mov dx, LINE_CONTROL            # 38400 baud, 8 data bits
        mov al, 0x80
        out dx, al
        mov dx, DATA
        mov al, 3
        out dx, al
        inc dx
        mov al, 0
        out dx, al
        mov dx, LINE_CONTROL
        mov al, 3
        out dx, al
        mov dx, MODEM_CONTROL           # DTR and RTS
        out dx, al

        mov ax, 0x3d00                  # open and read the drop file
        mov dx, offset drop_name
        int 0x21
        mov si, offset no_drop
        jc finish
        mov bx, ax
        mov ah, 0x3f
        mov cx, MAX_DROP
        mov dx, offset drop
        int 0x21

        mov si, offset greeting
        call print
        mov si, offset drop
        mov cx, NAME_LINE - 1
skip:   lodsb
        cmp al, '\n'
        jne skip
        loop skip
name:   lodsb
        cmp al, '\r'
        je ask
        call send
        jmp name

ask:    mov si, offset question
        call print
        mov di, offset typed
key:    mov dx, MODEM_STATUS
        in al, dx
        and al, 0xa0                    # carrier, and DSR
        cmp al, 0xa0
        jne save
        mov dx, LINE_STATUS
        in al, dx
        test al, 0x01                   # a byte has come
        jz key
        mov dx, DATA
        in al, dx
        cmp al, '\r'
        je save
        stosb
        call send
        cmp di, offset typed + MAX_TYPED
        jb key

save:   mov ah, 0x3c                    # create, write and close
        xor cx, cx
        mov dx, offset save_name
        int 0x21
        mov bx, ax
        mov ah, 0x40
        mov dx, offset typed
        mov cx, di
        sub cx, dx
        int 0x21
        mov ah, 0x3e
        int 0x21
        mov si, offset farewell
finish: call print
        mov ax, 0x4c00
        int 0x21

# print sends the text at si, up to a NUL.
print:  lodsb
        test al, al
        jz done
        call send
        jmp print

# send sends al, once the port has room.
send:   mov ah, al
        mov dx, LINE_STATUS
busy:   in al, dx
        test al, 0x20
        jz busy
        mov al, ah
        mov dx, DATA
        out dx, al
done:   ret

drop_name:      .asciz "D:\\DOOR.SYS"
save_name:      .asciz "SAVED.TXT"
no_drop:        .asciz "There is no drop file.\r\n"
greeting:       .asciz "\315\315 Hello from DOS, "
question:       .asciz ".\r\nSay something: "
farewell:       .asciz "\r\nSaved. Goodbye.\r\n"
typed:          .space MAX_TYPED
drop:
