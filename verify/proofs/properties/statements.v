// A yosys techmap: each assert and cover statement becomes a wire named after its label.

module \$assert (input A, EN);
    (* statement *) wire \_TECHMAP_REPLACE_.violated = EN && !A;
endmodule

module \$cover (input A, EN);
    (* statement *) wire \_TECHMAP_REPLACE_.reached = EN && A;
endmodule
