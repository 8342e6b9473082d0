// The number between the limits that is nearest to x.
module rules(input [11:0] x, lo, hi, input [11:0] y_c, output ok);
  assign ok = lo <= y_c && y_c <= hi && (y_c == x || (x < y_c && y_c == lo) || (x > y_c && y_c == hi));
endmodule
module reference(input [11:0] x, lo, hi, output [11:0] y_c);
  assign y_c = x < lo ? lo : x > hi ? hi : x;
endmodule
