// The sum modulo m, of operands below m.
module rules(input [11:0] a, b, m, input [11:0] y_s, output ok);
  wire [12:0] s = a + b, t = y_s + m;
  assign ok = a < m && b < m && y_s < m && (y_s == s || t == s);
endmodule
module reference(input [11:0] a, b, m, output [11:0] y_s);
  wire [12:0] s = a + b; wire [13:0] t = s - m;
  assign y_s = t[13] ? s[11:0] : t[11:0];
endmodule
