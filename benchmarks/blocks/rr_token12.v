// Round robin with a one-hot token. Other tokens cannot be met.
module rules(input [11:0] req, token, input [11:0] y_gnt, output reg ok);
  integer i, k; reg [11:0] want;
  always @* begin
    ok = token != 0 && (token & (token - 12'd1)) == 0;
    for (i = 0; i < 12; i = i + 1) begin
      want = 0;
      for (k = 11; k >= 0; k = k - 1) if (req[(i+k)%12]) want = 12'd1 << (i + k) % 12;
      if (token[i] && y_gnt != want) ok = 0;
    end
  end
endmodule
module reference(input [11:0] req, token, output [11:0] y_gnt);
  wire [23:0] both = {req, req}, g = both & ~(both - token);
  assign y_gnt = g[11:0] | g[23:12];
endmodule
