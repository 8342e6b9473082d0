// The quotient by seven.
module rules(input [31:0] n, input [29:0] y_q, output ok);
  wire [33:0] t = y_q * 3'd7;
  assign ok = t <= n && n - t < 7;
endmodule
module reference(input [31:0] n, output [29:0] y_q);
  integer i; reg [3:0] r; reg [31:0] q;
  always @* begin
    r = 0;
    for (i = 31; i >= 0; i = i - 1) begin r = {r[2:0], n[i]}; q[i] = r >= 7; if (q[i]) r = r - 4'd7; end
  end
  assign y_q = q;
endmodule
