// Three values in falling order.
module rules(input [11:0] a, b, c, input [11:0] y_hi, y_mid, y_lo, output ok);
  wire [35:0] y = {y_hi, y_mid, y_lo};
  assign ok = y_hi >= y_mid && y_mid >= y_lo
    && (y == {a, b, c} || y == {a, c, b} || y == {b, a, c} || y == {b, c, a} || y == {c, a, b} || y == {c, b, a});
endmodule
module reference(input [11:0] a, b, c, output [11:0] y_hi, y_mid, y_lo);
  function [23:0] cs(input [11:0] p, q); cs = p > q ? {p, q} : {q, p}; endfunction
  wire [11:0] p, q, r;
  assign {p, q} = cs(a, b), {y_hi, r} = cs(p, c), {y_mid, y_lo} = cs(q, r);
endmodule
