// Every way to name a port or a flip-flop that a testbench or a STIL file could trip over.
module testbench (input clk, input [1:0] d, output [1:0] q);
  DFF row [1:0] (.CLK(clk), .D(d), .Q(q));
endmodule

module \top.level (clk, \a[0] , a, \50%"of\it' , dut, _pi, \module , pad, outputs, \y/z , again, virtual_clock);
  input clk, \a[0] , \50%"of\it' , dut, _pi, virtual_clock;
  input [0:1] a;
  input [-1:-2] \module ;
  inout [2:0] pad;
  output [4:3] outputs;
  output \y/z , again;
  wire [1:0] low, high;

  testbench \inner.one (.clk(clk), .d(a ^ \module ), .q(low));
  testbench \inner[1].u (.clk(clk), .d(low & {\a[0] , pad[2]}), .q(high));
  DFF \bit[0] (.CLK(clk), .D(high[0] ^ \50%"of\it' ), .Q(outputs[3]));
  DFF \bit[1] (.CLK(clk), .D(high[1] | dut), .Q(outputs[4]));
  DFFR \wire (.CLK(clk), .D(pad[0] ^ virtual_clock), .Q(\y/z ));
  SDFF unread (.CLK(clk), .D(_pi), .SI(dut), .SE(), .Q());
  bufif1 (pad[1], low[0], _pi);
  assign again = \y/z ;
endmodule
