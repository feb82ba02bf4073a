<!-- The blocks of blocks.blocks.csv, for hearing.buildings. -->
<additional>
    <poly id="b0" type="building" shape="-220,-220 -130,-220 -130,-130 -220,-130"/>
    <poly id="b1" type="building" shape="-220,-110 -130,-110 -130,-10 -220,-10"/>
    <poly id="b2" type="building" shape="-220,10 -130,10 -130,110 -220,110"/>
    <poly id="b3" type="building" shape="-220,130 -130,130 -130,220 -220,220"/>
    <poly id="b4" type="building" shape="-110,-220 -10,-220 -10,-130 -110,-130"/>
    <poly id="b5" type="building" shape="-110,-110 -10,-110 -10,-10 -110,-10"/>
    <poly id="b6" type="building" shape="-110,10 -10,10 -10,110 -110,110"/>
    <poly id="b7" type="building" shape="-110,130 -10,130 -10,220 -110,220"/>
    <poly id="b8" type="building" shape="10,-220 110,-220 110,-130 10,-130"/>
    <poly id="b9" type="building" shape="10,-110 110,-110 110,-10 10,-10"/>
    <poly id="b10" type="building" shape="10,10 110,10 110,110 10,110"/>
    <poly id="b11" type="building" shape="10,130 110,130 110,220 10,220"/>
    <poly id="b12" type="building" shape="130,-220 220,-220 220,-130 130,-130"/>
    <poly id="b13" type="building" shape="130,-110 220,-110 220,-10 130,-10"/>
    <poly id="b14" type="building" shape="130,10 220,10 220,110 130,110"/>
    <poly id="b15" type="building" shape="130,130 220,130 220,220 130,220"/>
</additional>
