<!-- The blocks of corner.blocks.csv, for hearing.buildings. -->
<additional>
    <poly id="b0" type="building" shape="-350,-350 -10,-350 -10,-10 -350,-10"/>
    <poly id="b1" type="building" shape="-350,10 -10,10 -10,350 -350,350"/>
    <poly id="b2" type="building" shape="10,-350 350,-350 350,-10 10,-10"/>
    <poly id="b3" type="building" shape="10,10 350,10 350,350 10,350"/>
</additional>
