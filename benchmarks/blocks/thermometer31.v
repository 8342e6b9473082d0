// The level of a thermometer code. Other words cannot be met.
module rules(input [30:0] t, input [4:0] y_n, output ok);
  assign ok = t == ~({31{1'b1}} << y_n);
endmodule
module reference(input [30:0] t, output reg [4:0] y_n);
  wire [31:0] u = t; integer i, k;
  always @* begin
    y_n = 0;
    for (k = 0; k < 5; k = k + 1) for (i = 1 << k; i < 32; i = i + (2 << k))
      y_n[k] = y_n[k] | (u[i-1] & !u[i-1+(1<<k)]);
  end
endmodule
