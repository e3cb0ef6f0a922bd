; Prints HL as five digits.
print_decimal:
        ld de,10000
        call print_digit
        ld de,1000
        call print_digit
        ld de,100
        call print_digit
        ld de,10
        call print_digit
        ld de,1
        ; falls through

; Prints HL / DE, and leaves the remainder in HL.
print_digit:
        ld a,'0' - 1
        or a
count_digit:
        inc a
        sbc hl,de
        jr nc,count_digit
        add hl,de
        push hl
        ld e,a
        ld c,2
        call bdos
        pop hl
        ret
