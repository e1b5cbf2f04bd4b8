// A counter whose scan chain is locked behind a JTAG port. The instruction 101 unlocks it, and jtag_setup.csv loads that.
module jtag_counter (
  input tck, tms, tdi, trst_n,
  input clk, rst_n, load, scan_en,
  input [3:0] start,
  output tdo, wrap
);
  // The states of the TAP controller have the codes that IEEE 1149.1 suggests.
  reg a, b, c, d;
  wire next_a = (~tms & ~c & a) | (tms & ~b) | (tms & ~a) | (tms & d & c);
  wire next_b = (~tms & b & ~a) | (~tms & ~c) | (~tms & ~d & b) | (~tms & ~d & ~a) | (tms & c & ~b) | (tms & d & c & a);
  wire next_c = (c & ~b) | (c & a) | (tms & ~b);
  wire next_d = (d & ~c) | (d & b) | (~tms & c & ~b) | (~d & c & ~b & ~a);
  always @(posedge tck or negedge trst_n) if (!trst_n) a <= 1'b1; else a <= next_a;
  always @(posedge tck or negedge trst_n) if (!trst_n) b <= 1'b1; else b <= next_b;
  always @(posedge tck or negedge trst_n) if (!trst_n) c <= 1'b1; else c <= next_c;
  always @(posedge tck or negedge trst_n) if (!trst_n) d <= 1'b1; else d <= next_d;
  wire capture_ir = d & c & b & ~a;
  wire shift_ir = d & ~c & b & ~a;
  wire update_ir = d & c & ~b & a;

  reg [2:0] shifted, instruction;
  always @(posedge tck) shifted <= capture_ir ? 3'b001 : shift_ir ? {tdi, shifted[2:1]} : shifted;
  always @(negedge tck or negedge trst_n) if (!trst_n) instruction <= 3'b111; else if (update_ir) instruction <= shifted;
  wire test_mode = instruction[2] & ~instruction[1] & instruction[0];

  // In test mode, the chain leads from tdi to tdo.
  reg [3:0] count;
  wire [3:0] carry = {&count[2:0], &count[1:0], count[0], 1'b1};
  wire [3:0] next_count = load ? start : count ^ carry;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 4'b0000;
    else count <= test_mode & scan_en ? {count[2:0], tdi} : next_count;
  assign wrap = &count;
  assign tdo = test_mode ? count[3] : shifted[0];
endmodule
