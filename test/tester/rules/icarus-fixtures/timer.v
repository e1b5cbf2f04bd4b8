// A timer with a compare unit and a signature register, to be synthesized.
module counter (input clk, rst_n, clear, step, output reg [5:0] count);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 6'd1;
    else if (clear) count <= 0;
    else if (step) count <= count + 1;
endmodule

module timer (input clk, rst_n, run, write, input [5:0] data, output due, output reg [0:3] signature);
  reg [5:0] limit;
  wire [5:0] count;
  counter ticks (.clk(clk), .rst_n(rst_n), .clear(due), .step(run), .count(count));
  assign due = count >= limit;
  always @(posedge clk) if (write) limit <= data;
  always @(negedge clk) signature <= {signature[1:3], signature[0] ^ due} ^ count[3:0];
endmodule
