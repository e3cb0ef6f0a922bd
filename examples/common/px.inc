; The system's addresses and numbers. PX8 is 1 for the PX-8, and 0 for the PX-4.

        if PX8
AREA_END        equ 0EC00h      ; the user BIOS area grows down from here
AREA_PAGES      equ 0F00Bh
RIOBYTE         equ 0F534h
BIOSERROR       equ 0F536h
DIRBUF          equ 0F559h
SCREEN_BLOCK    equ 0F734h
SYSDMA          equ 0F857h
        else
AREA_END        equ 0CC00h
AREA_PAGES      equ 0EF2Dh
RIOBYTE         equ 0F529h
BIOSERROR       equ 0F52Bh
DIRBUF          equ 0F5FBh
SCREEN_BLOCK    equ 0F290h
SYSDMA          equ 0F8B1h
        endif

ROM_TABLE       equ 0007h       ; in the system bank: the address of the ROM's own BIOS table
HOOK_RETURN     equ 0EF1Fh      ; where a hook points while it is not in use
HBIOS           equ 0FFBAh
BIOS_HOOK       equ 0FFE8h      ; the address in the JP at FFE7h

HEADER_SIZE     equ 16
HEADER          equ AREA_END - HEADER_SIZE

; BIOS functions: three times the place in the table
FN_WBOOT        equ 03h
FN_CONST        equ 06h
FN_CONIN        equ 09h
FN_CONOUT       equ 0Ch
FN_HOME         equ 18h
FN_SELDSK       equ 1Bh
FN_SETTRK       equ 1Eh
FN_SETSEC       equ 21h
FN_READ         equ 27h
FN_WRITE        equ 2Ah

LF              equ 0Ah
CR              equ 0Dh
ESC             equ 1Bh
