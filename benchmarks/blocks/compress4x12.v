// A 4:2 compressor: any two words whose sum is that of the four inputs, the carries one place up.
module rules(input [11:0] a, b, c, d, input [12:0] y_s, input [11:0] y_c, output ok);
  wire [14:0] total = a + b + c + d, made = y_s + {y_c, 1'b0};
  assign ok = made == total;
endmodule
module reference(input [11:0] a, b, c, d, output [12:0] y_s, output [11:0] y_c);
  wire [12:0] s = a ^ b ^ c, k = {a & b | (a ^ b) & c, 1'b0};
  assign y_s = s ^ d ^ k, y_c = s & d | (s ^ d) & k;
endmodule
