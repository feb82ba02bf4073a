<?xml version="1.0" encoding="UTF-8"?>

<net version="1.9" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="600.00,0.00" convBoundary="0.00,0.00,900.00,0.00" origBoundary="-600.00,0.00,300.00,0.00" projParameter="!"/>

    <edge id=":J_0" function="internal">
        <lane id=":J_0_0" index="0" speed="13.89" length="0.10" shape="600.00,-1.60 600.00,-1.60"/>
    </edge>

    <edge id="in" from="w" to="J" priority="-1">
        <lane id="in_0" index="0" speed="13.89" length="600.00" shape="0.00,-1.60 600.00,-1.60"/>
    </edge>
    <edge id="out" from="J" to="e" priority="-1">
        <lane id="out_0" index="0" speed="13.89" length="300.00" shape="600.00,-1.60 900.00,-1.60"/>
    </edge>

    <tlLogic id="J" type="static" programID="0" offset="0">
        <phase duration="27" state="r"/>
        <phase duration="30" state="G"/>
        <phase duration="3"  state="y"/>
    </tlLogic>

    <junction id="J" type="traffic_light" x="600.00" y="0.00" incLanes="in_0" intLanes=":J_0_0" shape="600.00,0.00 600.00,-3.20 600.00,0.00">
        <request index="0" response="0" foes="0" cont="0"/>
    </junction>
    <junction id="e" type="dead_end" x="900.00" y="0.00" incLanes="out_0" intLanes="" shape="900.00,-3.20 900.00,0.00"/>
    <junction id="w" type="dead_end" x="0.00" y="0.00" incLanes="" intLanes="" shape="0.00,0.00 0.00,-3.20"/>

    <connection from="in" to="out" fromLane="0" toLane="0" via=":J_0_0" tl="J" linkIndex="0" dir="s" state="O"/>

    <connection from=":J_0" to="out" fromLane="0" toLane="0" dir="s" state="M"/>

</net>
