// A checker: `ok` is 1 if `slot` names any free entry of a queue, or `full` says that there is none.
module free_slot (input [7:0] used, input [2:0] slot, input full, output ok);
  assign ok = full ? &used : !used[slot];
endmodule
