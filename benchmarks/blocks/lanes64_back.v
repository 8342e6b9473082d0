// Undo a rotation by bytes, which may come after a swap of the byte order.
module rules(input [63:0] bus, input [2:0] offset, input swap, input [63:0] y_d, output reg ok);
  integer i; reg [2:0] lane;
  always @* begin
    ok = 1;
    for (i = 0; i < 8; i = i + 1) begin
      lane = (swap ? 7 - i : i) + offset;
      if (bus[8*lane+:8] != y_d[8*i+:8]) ok = 0;
    end
  end
endmodule
module reference(input [63:0] bus, input [2:0] offset, input swap, output reg [63:0] y_d);
  wire [63:0] t = {bus, bus} >> {offset, 3'b0}; integer i;
  always @* for (i = 0; i < 8; i = i + 1) y_d[8*i+:8] = swap ? t[8*(7-i)+:8] : t[8*i+:8];
endmodule
