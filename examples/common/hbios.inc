; For a command whose resident part calls HBIOS, which Epson's own ROM lacks.

RST_08  equ 0008h

; Ends the program unless RST 08 leads to HBIOS. Changes AF, DE, HL.
need_hbios:
        ld hl,(RST_08 + 1)
        ld de,HBIOS
        or a
        sbc hl,de
        ret z
        ld hl,no_hbios
        jp leave_saying

no_hbios: db "This needs pxemu's HBIOS.", 0
