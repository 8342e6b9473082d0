"""What Yosys's fine-grained gates compute, for both the BLIF reader and the model of a netlist."""


def _multiplexer(selects: int) -> tuple[str, str]:
    count = 1 << selects
    rows = ["-" * k + "1" + "-" * (count - 1 - k) + f"{k:0{selects}b}"[::-1] + "1" for k in range(count)]
    return "ABCDEFGHIJKLMNOP"[:count] + "STUV"[:selects], " ".join(rows)


GATES = {
    "$_BUF_": ("A", "11"),
    "$_NOT_": ("A", "01"),
    "$_AND_": ("AB", "111"),
    "$_NAND_": ("AB", "110"),
    "$_OR_": ("AB", "000"),
    "$_NOR_": ("AB", "001"),
    "$_XOR_": ("AB", "011 101"),
    "$_XNOR_": ("AB", "010 100"),
    "$_ANDNOT_": ("AB", "101"),
    "$_ORNOT_": ("AB", "010"),
    "$_AOI3_": ("ABC", "11-0 --10"),
    "$_OAI3_": ("ABC", "00-1 --01"),
    "$_AOI4_": ("ABCD", "11--0 --110"),
    "$_OAI4_": ("ABCD", "00--1 --001"),
    "$_NMUX_": ("ABS", "1-00 -110"),
    "$_MUX_": _multiplexer(1),
    "$_MUX4_": _multiplexer(2),
    "$_MUX8_": _multiplexer(3),
    "$_MUX16_": _multiplexer(4),
}
"""The input pins of each gate, and the rows of its cover as in BLIF. The output pin is Y.

A row has a 0, a 1 or a dash for each pin, and then the output. All other inputs give the opposite output.
"""
