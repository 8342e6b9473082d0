// The operand with which an ALU gives a wanted result.
module rules(input [1:0] op, input [15:0] a, r, input [15:0] y_b, output ok);
  wire [15:0] t = op == 0 ? a + y_b : op == 1 ? a - y_b : op == 2 ? a ^ y_b : {y_b[7:0], y_b[15:8]};
  assign ok = t == r;
endmodule
module reference(input [1:0] op, input [15:0] a, r, output [15:0] y_b);
  wire [15:0] d = (op[0] ? a : r) - (op[0] ? r : a);
  assign y_b = !op[1] ? d : op[0] ? {r[7:0], r[15:8]} : a ^ r;
endmodule
