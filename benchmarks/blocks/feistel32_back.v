// Undo three Feistel rounds.
module rules(input [15:0] l, r, key, input [15:0] y_l, y_r, output ok);
  function [15:0] f(input [15:0] v); f = {v[14:0], v[15]} & {v[7:0], v[15:8]} ^ {v[13:0], v[15:14]}; endfunction
  wire [15:0] a = y_r ^ f(y_l) ^ key, b = y_l ^ f(a) ^ ~key, c = a ^ f(b) ^ key;
  assign ok = l == c && r == b;
endmodule
module reference(input [15:0] l, r, key, output [15:0] y_l, y_r);
  function [15:0] f(input [15:0] v); f = {v[14:0], v[15]} & {v[7:0], v[15:8]} ^ {v[13:0], v[15:14]}; endfunction
  wire [15:0] a = l ^ f(r) ^ key;
  assign y_l = r ^ f(a) ^ ~key, y_r = a ^ f(y_l) ^ key;
endmodule
