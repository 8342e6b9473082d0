// Seconds since midnight as hours, minutes and seconds.
module rules(input [16:0] t, input [4:0] y_h, input [5:0] y_m, y_s, output ok);
  assign ok = y_h < 24 && y_m < 60 && y_s < 60 && y_h * 18'd3600 + y_m * 18'd60 + y_s == t;
endmodule
module reference(input [16:0] t, output [4:0] y_h, output [5:0] y_m, y_s);
  function [18:0] by15(input [14:0] n);   // the remainder, then the quotient
    integer i; reg [4:0] r;
    begin
      r = 0;
      for (i = 14; i >= 0; i = i - 1) begin r = {r[3:0], n[i]}; by15[i] = r >= 15; if (by15[i]) r = r - 5'd15; end
      by15[18:15] = r;
    end
  endfunction
  wire [18:0] p = by15(t[16:2]), q = by15(p[10:2]);
  assign y_s = {p[18:15], t[1:0]}, y_m = {q[18:15], p[1:0]}, y_h = q[4:0];
endmodule
