// A signed level, limited to the range of video.
module rules(input signed [11:0] x, input [9:0] y_c, output ok);
  wire signed [11:0] c = y_c;
  assign ok = c >= 64 && c <= 940 && (c >= x || c == 940) && (c <= x || c == 64);
endmodule
module reference(input signed [11:0] x, output [9:0] y_c);
  assign y_c = x < 64 ? 10'd64 : x > 940 ? 10'd940 : x[9:0];
endmodule
