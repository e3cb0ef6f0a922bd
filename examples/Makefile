# make [MODEL=px8]        builds the extensions in build/MODEL
# make test [MODEL=px8]   runs their scripts; OPTIONS are more options for pxemu

MODEL = px4
OPTIONS =
OUT = build/$(MODEL)
NAMES = crt keys ramdisk
COMMON = $(wildcard common/*.inc)
SCRIPTS = $(wildcard */*.px)

PX8_px4 = 0
PX8_px8 = 1
PX8 = $(or $(PX8_$(MODEL)),$(error MODEL is px4 or px8, not $(MODEL)))

PASMO = pasmo -I common --equ PX8=$(PX8)

all: $(NAMES:%=$(OUT)/%.com)

# The part that stays is assembled for its own address, so its symbols need no moving. The command
# takes in both its bytes and its symbols.
$(OUT)/%.com: %/resident.z80 %/command.z80 $(COMMON)
	@mkdir -p $(OUT)
	$(PASMO) $*/resident.z80 $(OUT)/$*.bin $(OUT)/$*.sym
	$(PASMO) -I $(OUT) $*/command.z80 $@

# The scripts run in the build folder, so that the same file names serve both models.
test: all
	@cp crt/$(MODEL).png $(OUT)/crt.png
	@cd $(OUT) && pxemu test --model $(MODEL) --user-bios 2 --drive D=.,ro --check-hooks \
	    $(OPTIONS) $(SCRIPTS:%=../../%)

clean:
	rm -rf build

.PHONY: all test clean
.DELETE_ON_ERROR:
