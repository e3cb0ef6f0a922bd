; The start of every command: it finds what was asked for, and installs or removes the resident part.
;
; The file that includes this has first included the resident part's symbols, and defines:
;
;   name               8 characters for the header
;   MAY_BE_REPLACED    1 if another program may take the area, 0 if that would lose something
;   words              a `word` line for each first argument, then `otherwise`
;   image, image_end   around the resident part's bytes

WARM_BOOT       equ 0000h
BDOS            equ 0005h
FIRST_WORD      equ 005Dh       ; the first argument, as the name in an FCB
PRINT_CHARACTER equ 2
NAME_SIZE       equ 8

HEADER_NAME     equ HEADER + 2
HEADER_PAGES    equ HEADER + 10
HEADER_YIELDS   equ HEADER + 11
HEADER_RELEASE  equ HEADER + 12
HEADER_SPARE    equ HEADER + 14
HEADER_CHECKSUM equ HEADER + 15
HEADER_MARK     equ 'U' + 256 * 'B'

word    macro text, routine
        db text, 0
        dw routine
        endm

otherwise macro routine
        db 0FFh
        dw routine
        endm

        org 100h

        ld (ccp_stack),sp
        ld sp,own_stack
        call check_model
        call find_word
        ld de,leave
        push de
        jp (hl)

; Prints the text at HL, and ends the program from any depth.
leave_saying:
        call print
leave:  ld sp,(ccp_stack)
        ret

; Ends the program if the six bytes below the BDOS name the other model. Under XSUB or a debugger
; they are out of reach, and it goes on. Changes AF, DE, HL.
check_model:
        ld hl,(BDOS + 1)
        ld de,-6
        add hl,de
        ld a,(hl)
        cp 0DCh
        ret nz
        ld de,4
        add hl,de
        ld a,(hl)
        cp PX8                          ; the PX-4 has 1 there, and the PX-8 has 0
        ret nz
        ld hl,wrong_model
        jr leave_saying

; Out: HL = the routine that `words` has for the first argument. Changes AF, BC, DE.
find_word:
        ld hl,words
next_word:
        ld de,FIRST_WORD
        ld c,0                          ; gathers the differences
next_letter:
        ld b,(hl)
        inc hl
        ld a,b
        inc a
        jr z,take_routine
        ld a,(de)
        inc de
        cp ' '
        jr nz,compare_letter
        xor a                           ; a blank ends the argument, as 0 ends the word
compare_letter:
        xor b
        or c
        ld c,a
        inc b
        djnz next_letter
        or a
        jr z,take_routine
        inc hl
        inc hl
        jr next_word
take_routine:
        ld a,(hl)
        inc hl
        ld h,(hl)
        ld l,a
        ret

; Installing and removing --------------------------------------------------------------------------

; Puts the resident part in afresh, or ends the program with the reason why not.
; Out: Z if the area was ours already, so that what lies beyond the image is as we left it. That is
; so after a reset too, which only unhooks. Changes AF, BC, DE, HL.
install:
        ld a,(AREA_PAGES)
        cp PAGES
        ld hl,no_room
        jr c,leave_saying
        call is_ours
        push af
        call z,evict
        call has_owner
        call z,ask_owner
        ld hl,(BIOS_HOOK)
        ld de,HOOK_RETURN
        or a
        sbc hl,de
        ld hl,hook_in_use
        jr nz,leave_saying
        ld hl,image
        ld de,ORIGIN
        ld bc,image_end - image
        ldir
        call write_header
        ld hl,hook                      ; last, and in one instruction: it is live from here on
        ld (BIOS_HOOK),hl
        pop af
        ret

; Evicts another owner if its header allows that, or else ends the program. Changes AF, BC, DE, HL.
ask_owner:
        ld a,(HEADER_YIELDS)
        or a
        jr nz,evict
        ld hl,area_in_use
        call print
        ld hl,HEADER_NAME
        call print_name
        jp leave

; Takes the resident part out, and says so; or ends the program. Changes AF, BC, DE, HL.
remove: call is_ours
        jr nz,leave_as_off
        call evict
        ld hl,is_off
        jp report

; Has the owner undo its patches, and marks the area as free. Changes AF, BC, DE, HL.
evict:  ld hl,(HEADER_RELEASE)
        ld a,h
        or l
        call nz,jump_to_hl
        xor a
        ld (HEADER),a
        ret
jump_to_hl:
        jp (hl)

; Ends the program, with a message, unless the resident part is at work. Changes AF, BC, DE, HL.
need_installed:
        call is_ours
        jr nz,leave_as_off
        ld hl,(BIOS_HOOK)
        ld de,hook
        sbc hl,de
        ret z
leave_as_off:
        ld hl,is_off
        call report
        ld hl,usage
        jp leave_saying

; The header ---------------------------------------------------------------------------------------

; Out: Z if the area's owner has our name. Changes AF, B, DE, HL.
is_ours:
        call has_owner
        ret nz
        ld hl,HEADER_NAME
        ld de,name
        ld b,NAME_SIZE
compare_name:
        ld a,(de)
        cp (hl)
        ret nz
        inc de
        inc hl
        djnz compare_name
        ret

; Out: Z if there is an area, and it has "UB" and sixteen bytes that add up to 0.
; Changes AF, B, DE, HL.
has_owner:
        ld a,(AREA_PAGES)
        cp 1
        ret c
        ld hl,(HEADER)
        ld de,HEADER_MARK
        sbc hl,de
        ret nz
        ; falls through

; Out: A = the sum of the header's bytes, with Z for 0. Changes B, HL.
sum_header:
        ld hl,HEADER
        ld b,HEADER_SIZE
        xor a
add_up: add a,(hl)
        inc hl
        djnz add_up
        ret

; Changes AF, BC, DE, HL.
write_header:
        ld hl,HEADER_MARK
        ld (HEADER),hl
        ld hl,name
        ld de,HEADER_NAME
        ld bc,NAME_SIZE
        ldir
        ld hl,PAGES + 256 * MAY_BE_REPLACED
        ld (HEADER_PAGES),hl
        ld hl,release
        ld (HEADER_RELEASE),hl
        ld (HEADER_SPARE),bc            ; 0, and so is the checksum for now
        call sum_header
        neg
        ld (HEADER_CHECKSUM),a
        ret

; Printing -----------------------------------------------------------------------------------------

; Prints our name, and then the text at HL. Changes AF, B, HL.
report: push hl
        ld hl,name
        call print_name
        pop hl
        ; falls through

; Prints the text at HL, up to a 0. Changes AF, HL.
print:  ld a,(hl)
        or a
        ret z
        call print_a
        inc hl
        jr print

; Prints the name at HL without its blanks. Changes AF, B, HL.
print_name:
        ld b,NAME_SIZE
name_letter:
        ld a,(hl)
        cp ' '
        call nz,print_a
        inc hl
        djnz name_letter
        ret

; Prints the character in A. Changes AF.
print_a:
        push bc
        push de
        push hl
        ld e,a
        ld c,PRINT_CHARACTER
        call BDOS
        pop hl
        pop de
        pop bc
        ret

wrong_model: db "This was built for the PX-", '4' + 4 * PX8, ".", 0
no_room:     db "The user BIOS area is too small.", CR, LF, "Pages needed: ", '0' + PAGES, 0
hook_in_use: db "Another program has the BIOS hook.", 0
area_in_use: db "The user BIOS area is held by ", 0
is_off:      db " is off.", CR, LF, 0

ccp_stack:   dw 0
             ds 48
own_stack:
