<?xml version="1.0" encoding="UTF-8"?>
<!-- A small network with one of everything that the reader takes. -->
<net version="1.9" lefthand="true">
    <location netOffset="-500000.00,-5316300.00" projParameter="+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs"/>
    <edge id=":mid_0" function="internal">
        <lane id=":mid_0_0" index="0" speed="8.00" length="10.00" shape="-5.00,0.00 5.00,0.00"/>
    </edge>
    <edge id="in" from="west" to="mid" name="Mühlweg" priority="3" type="highway.primary">
        <lane id="in_0" index="0" allow="bus taxi" speed="13.89" length="95.00" width="3.50" shape="-100.00,3.00,1.00 -5.00,3.00,2.00"/>
        <lane id="in_1" index="1" disallow="tram" speed="13.89" length="95.00" shape="-100.00,0.00 -5.00,0.00"/>
    </edge>
    <edge id="out" from="mid" to="east" name="Ring">
        <lane id="out_0" index="0" speed="13.89" length="95.00" shape="5.00,0.00 100.00,0.00"/>
    </edge>
    <edge id="side" from="mid" to="south">
        <lane id="side_0" index="0" speed="13.89" length="95.00" shape="0.00,-5.00 0.00,-100.00"/>
    </edge>
    <tlLogic id="lights" type="static" programID="0" offset="5">
        <phase duration="30" state="Gg" minDur="10" maxDur="0:01:00"/>
        <phase duration="3" state="yy" next="2"/>
        <phase duration="20" state="rr"/>
    </tlLogic>
    <junction id="west" type="dead_end" x="-100.00" y="0.00" incLanes="" intLanes=""/>
    <junction id="east" type="dead_end" x="100.00" y="0.00" incLanes="out_0" intLanes=""/>
    <junction id="south" type="dead_end" x="0.00" y="-100.00" incLanes="side_0" intLanes=""/>
    <junction id="mid" type="traffic_light" x="0.00" y="0.00" incLanes="in_0 in_1" intLanes=":mid_0_0" shape="-5,5 5,5 0,-5">
        <request index="0" response="00" foes="10" cont="0"/>
        <request index="1" response="01" foes="01" cont="1"/>
    </junction>
    <connection from="in" to="out" fromLane="1" toLane="0" via=":mid_0_0" tl="lights" linkIndex="0" dir="s" state="O"/>
    <connection from="in" to="side" fromLane="0" toLane="0" tl="lights" linkIndex="1" dir="r" state="o"/>
    <connection from=":mid_0" to="out" fromLane="0" toLane="0" dir="s" state="M"/>
</net>
