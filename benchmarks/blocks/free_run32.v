// The first run of three free slots, if there is one.
module rules(input [31:0] used, input [4:0] y_at, input y_found, output reg ok);
  integer i;
  always @* begin
    ok = !y_found || (y_at < 30 && ((used >> y_at) & 7) == 0);
    for (i = 0; i < 30; i = i + 1) if (used[i+:3] == 0 && (!y_found || i < y_at)) ok = 0;
  end
endmodule
module reference(input [31:0] used, output reg [4:0] y_at, output y_found);
  wire [29:0] run = ~(used | used >> 1 | used >> 2); integer i;
  always @* begin y_at = 29; for (i = 28; i >= 0; i = i - 1) if (run[i]) y_at = i; end
  assign y_found = |run;
endmodule
