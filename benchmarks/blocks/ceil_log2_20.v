// The fewest bits that tell n things apart.
module rules(input [19:0] n, input [4:0] y_k, output ok);
  wire [31:0] p = 32'd1 << y_k;
  assign ok = p >= n && (p >> 1) < n;
endmodule
module reference(input [19:0] n, output [4:0] y_k);
  wire [19:0] m = n - 20'd1; integer i; reg [4:0] k;
  always @* begin k = 0; for (i = 0; i < 20; i = i + 1) if (m[i]) k = i + 1; end
  assign y_k = k;
endmodule
