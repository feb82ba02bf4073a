<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented map, one element a line. At 48,11 is a signalled crossing with no left turn from the west.
     300 m east is a T with lights on two of its stop lines, and 600 m north one without lights.
     At the crossing stand a block (north-east), a school with a courtyard (south-west) and an open roof. -->
<osm version="0.6">
  <node id="1" lat="48.0000000" lon="11.0000000"><tag k="highway" v="traffic_signals"/></node>
  <node id="2" lat="48.0000000" lon="10.9879039"/>
  <node id="3" lat="48.0000000" lon="11.0120961"/>
  <node id="4" lat="48.0080939" lon="11.0000000"/>
  <node id="5" lat="47.9919061" lon="11.0000000"/>
  <node id="6" lat="48.0000000" lon="11.0040320"/>
  <node id="7" lat="47.9919061" lon="11.0040320"/>
  <node id="8" lat="48.0000000" lon="11.0038304"><tag k="highway" v="traffic_signals"/></node>
  <node id="9" lat="48.0000000" lon="11.0042336"><tag k="highway" v="traffic_signals"/></node>
  <node id="10" lat="48.0053959" lon="11.0000000"/>
  <node id="11" lat="48.0053959" lon="10.9879039"/>
  <node id="12" lat="47.9994604" lon="10.9991936"/>
  <node id="13" lat="48.0005396" lon="10.9991936"/>
  <node id="20" lat="48.0001079" lon="11.0001613"/>
  <node id="21" lat="48.0001079" lon="11.0009677"/>
  <node id="22" lat="48.0006475" lon="11.0009677"/>
  <node id="23" lat="48.0006475" lon="11.0001613"/>
  <node id="30" lat="47.9992805" lon="10.9989248"/>
  <node id="31" lat="47.9992805" lon="10.9997312"/>
  <node id="32" lat="47.9998201" lon="10.9997312"/>
  <node id="33" lat="47.9998201" lon="10.9989248"/>
  <node id="40" lat="47.9994604" lon="10.9991936"/>
  <node id="41" lat="47.9994604" lon="10.9994624"/>
  <node id="42" lat="47.9996403" lon="10.9994624"/>
  <node id="43" lat="47.9996403" lon="10.9991936"/>
  <node id="50" lat="47.9996403" lon="11.0002688"/>
  <node id="51" lat="47.9996403" lon="11.0005376"/>
  <node id="52" lat="47.9998201" lon="11.0005376"/>
  <node id="53" lat="47.9998201" lon="11.0002688"/>
  <node id="60" lat="48.0062953" lon="11.0094081"/>
  <node id="61" lat="48.0062953" lon="11.0096769"/>
  <node id="62" lat="48.0064751" lon="11.0096769"/>
  <node id="63" lat="48.0064751" lon="11.0094081"/>
  <way id="101"><nd ref="2"/><nd ref="1"/><tag k="highway" v="primary"/><tag k="lanes" v="2"/><tag k="name" v="Long Street"/></way>
  <way id="102"><nd ref="1"/><nd ref="8"/><nd ref="6"/><nd ref="9"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="lanes" v="2"/><tag k="name" v="Long Street"/></way>
  <way id="103"><nd ref="4"/><nd ref="10"/><nd ref="1"/><tag k="highway" v="secondary"/><tag k="maxspeed" v="30"/><tag k="name" v="Mühlweg &amp; &quot;Co&quot;"/></way>
  <way id="104"><nd ref="1"/><nd ref="5"/><tag k="highway" v="secondary"/><tag k="maxspeed" v="30"/><tag k="name" v="Mühlweg &amp; &quot;Co&quot;"/></way>
  <way id="105"><nd ref="6"/><nd ref="7"/><tag k="highway" v="tertiary"/><tag k="ref" v="K 7"/></way>
  <way id="106"><nd ref="10"/><nd ref="11"/><tag k="highway" v="residential"/></way>
  <way id="107"><nd ref="12"/><nd ref="13"/><tag k="highway" v="footway"/></way>
  <way id="120"><nd ref="20"/><nd ref="21"/><nd ref="22"/><nd ref="23"/><nd ref="20"/><tag k="building" v="yes"/></way>
  <way id="130"><nd ref="30"/><nd ref="31"/><nd ref="32"/></way>
  <way id="131"><nd ref="30"/><nd ref="33"/><nd ref="32"/></way>
  <way id="140"><nd ref="40"/><nd ref="41"/><nd ref="42"/><nd ref="43"/><nd ref="40"/></way>
  <way id="150"><nd ref="50"/><nd ref="51"/><nd ref="52"/><nd ref="53"/><nd ref="50"/><tag k="building" v="roof"/></way>
  <way id="160"><nd ref="60"/><nd ref="61"/><nd ref="62"/><nd ref="63"/><nd ref="60"/><tag k="building" v="yes"/></way>
  <relation id="201"><member type="way" ref="101" role="from"/><member type="node" ref="1" role="via"/><member type="way" ref="103" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>
  <relation id="202"><member type="way" ref="130" role="outer"/><member type="way" ref="140" role="inner"/><member type="way" ref="131" role="outer"/><tag k="type" v="multipolygon"/><tag k="building" v="school"/></relation>
</osm>
