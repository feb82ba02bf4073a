<?xml version="1.0" encoding="UTF-8"?>
<routes>
    <vType id="crosstalk.leader" vClass="passenger" guiShape="passenger" width="1.8" color="230,159,0" carFollowModel="IDM" delta="4" stepping="0.1" accel="2" decel="3" emergencyDecel="9" maxSpeed="11.176" speedFactor="1" speedDev="0" tau="1.5" minGap="3" length="3" lcSpeedGain="0" lcKeepRight="0" lcCooperative="-1"/>
    <vType id="crosstalk.follower" vClass="passenger" guiShape="passenger" width="1.8" color="86,180,233" carFollowModel="IDM" delta="4" stepping="0.1" accel="2" decel="3" emergencyDecel="9" maxSpeed="22.352" speedFactor="1" speedDev="0" tau="1.5" minGap="3" length="3" lcSpeedGain="0" lcKeepRight="0" lcCooperative="-1"/>
    <vehicle id="E.left.1.1" type="crosstalk.leader" depart="0" departLane="0" departPos="674.693197103" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in S.out"/>
    </vehicle>
    <vehicle id="E.left.1.2" type="crosstalk.follower" depart="0" departLane="0" departPos="651.281025675" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in S.out"/>
    </vehicle>
    <vehicle id="E.left.1.3" type="crosstalk.follower" depart="0" departLane="0" departPos="627.868854247" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in S.out"/>
    </vehicle>
    <vehicle id="E.left.2.1" type="crosstalk.leader" depart="0" departLane="0" departPos="602.96212472" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in S.out"/>
    </vehicle>
    <vehicle id="E.left.2.2" type="crosstalk.follower" depart="0" departLane="0" departPos="579.549953292" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in S.out"/>
    </vehicle>
    <vehicle id="E.left.2.3" type="crosstalk.follower" depart="0" departLane="0" departPos="556.137781864" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in S.out"/>
    </vehicle>
    <vehicle id="E.right.1.1" type="crosstalk.leader" depart="0" departLane="2" departPos="673.862064603" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in N.out"/>
    </vehicle>
    <vehicle id="E.right.1.2" type="crosstalk.follower" depart="0" departLane="2" departPos="650.449893175" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in N.out"/>
    </vehicle>
    <vehicle id="E.right.1.3" type="crosstalk.follower" depart="0" departLane="2" departPos="627.037721747" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in N.out"/>
    </vehicle>
    <vehicle id="E.right.2.1" type="crosstalk.leader" depart="0" departLane="2" departPos="600.0118328" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in N.out"/>
    </vehicle>
    <vehicle id="E.right.2.2" type="crosstalk.follower" depart="0" departLane="2" departPos="576.599661372" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in N.out"/>
    </vehicle>
    <vehicle id="E.right.2.3" type="crosstalk.follower" depart="0" departLane="2" departPos="553.187489945" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in N.out"/>
    </vehicle>
    <vehicle id="E.straight.1.1" type="crosstalk.leader" depart="0" departLane="1" departPos="672.087660678" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in W.out"/>
    </vehicle>
    <vehicle id="E.straight.1.2" type="crosstalk.follower" depart="0" departLane="1" departPos="648.675489251" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in W.out"/>
    </vehicle>
    <vehicle id="E.straight.1.3" type="crosstalk.follower" depart="0" departLane="1" departPos="625.263317823" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in W.out"/>
    </vehicle>
    <vehicle id="E.straight.2.1" type="crosstalk.leader" depart="0" departLane="1" departPos="595.008853938" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in W.out"/>
    </vehicle>
    <vehicle id="E.straight.2.2" type="crosstalk.follower" depart="0" departLane="1" departPos="571.596682511" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in W.out"/>
    </vehicle>
    <vehicle id="E.straight.2.3" type="crosstalk.follower" depart="0" departLane="1" departPos="548.184511083" departSpeed="11.176" insertionChecks="none">
        <route edges="E.in W.out"/>
    </vehicle>
    <vehicle id="N.left.1.1" type="crosstalk.leader" depart="0" departLane="0" departPos="677.203596663" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in E.out"/>
    </vehicle>
    <vehicle id="N.left.1.2" type="crosstalk.follower" depart="0" departLane="0" departPos="653.791425236" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in E.out"/>
    </vehicle>
    <vehicle id="N.left.1.3" type="crosstalk.follower" depart="0" departLane="0" departPos="630.379253808" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in E.out"/>
    </vehicle>
    <vehicle id="N.left.2.1" type="crosstalk.leader" depart="0" departLane="0" departPos="603.76148342" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in E.out"/>
    </vehicle>
    <vehicle id="N.left.2.2" type="crosstalk.follower" depart="0" departLane="0" departPos="580.349311992" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in E.out"/>
    </vehicle>
    <vehicle id="N.left.2.3" type="crosstalk.follower" depart="0" departLane="0" departPos="556.937140564" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in E.out"/>
    </vehicle>
    <vehicle id="N.right.1.1" type="crosstalk.leader" depart="0" departLane="2" departPos="679.087837454" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in W.out"/>
    </vehicle>
    <vehicle id="N.right.1.2" type="crosstalk.follower" depart="0" departLane="2" departPos="655.675666026" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in W.out"/>
    </vehicle>
    <vehicle id="N.right.1.3" type="crosstalk.follower" depart="0" departLane="2" departPos="632.263494598" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in W.out"/>
    </vehicle>
    <vehicle id="N.right.2.1" type="crosstalk.leader" depart="0" departLane="2" departPos="605.378429652" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in W.out"/>
    </vehicle>
    <vehicle id="N.right.2.2" type="crosstalk.follower" depart="0" departLane="2" departPos="581.966258224" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in W.out"/>
    </vehicle>
    <vehicle id="N.right.2.3" type="crosstalk.follower" depart="0" departLane="2" departPos="558.554086796" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in W.out"/>
    </vehicle>
    <vehicle id="N.straight.1.1" type="crosstalk.leader" depart="0" departLane="1" departPos="674.578614693" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in S.out"/>
    </vehicle>
    <vehicle id="N.straight.1.2" type="crosstalk.follower" depart="0" departLane="1" departPos="651.166443265" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in S.out"/>
    </vehicle>
    <vehicle id="N.straight.1.3" type="crosstalk.follower" depart="0" departLane="1" departPos="627.754271837" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in S.out"/>
    </vehicle>
    <vehicle id="N.straight.2.1" type="crosstalk.leader" depart="0" departLane="1" departPos="603.23546401" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in S.out"/>
    </vehicle>
    <vehicle id="N.straight.2.2" type="crosstalk.follower" depart="0" departLane="1" departPos="579.823292583" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in S.out"/>
    </vehicle>
    <vehicle id="N.straight.2.3" type="crosstalk.follower" depart="0" departLane="1" departPos="556.411121155" departSpeed="11.176" insertionChecks="none">
        <route edges="N.in S.out"/>
    </vehicle>
    <vehicle id="S.left.1.1" type="crosstalk.leader" depart="0" departLane="0" departPos="678.433885801" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in W.out"/>
    </vehicle>
    <vehicle id="S.left.1.2" type="crosstalk.follower" depart="0" departLane="0" departPos="655.021714374" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in W.out"/>
    </vehicle>
    <vehicle id="S.left.1.3" type="crosstalk.follower" depart="0" departLane="0" departPos="631.609542946" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in W.out"/>
    </vehicle>
    <vehicle id="S.left.2.1" type="crosstalk.leader" depart="0" departLane="0" departPos="608.036500511" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in W.out"/>
    </vehicle>
    <vehicle id="S.left.2.2" type="crosstalk.follower" depart="0" departLane="0" departPos="584.624329083" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in W.out"/>
    </vehicle>
    <vehicle id="S.left.2.3" type="crosstalk.follower" depart="0" departLane="0" departPos="561.212157656" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in W.out"/>
    </vehicle>
    <vehicle id="S.right.1.1" type="crosstalk.leader" depart="0" departLane="2" departPos="671.877757702" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in E.out"/>
    </vehicle>
    <vehicle id="S.right.1.2" type="crosstalk.follower" depart="0" departLane="2" departPos="648.465586275" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in E.out"/>
    </vehicle>
    <vehicle id="S.right.1.3" type="crosstalk.follower" depart="0" departLane="2" departPos="625.053414847" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in E.out"/>
    </vehicle>
    <vehicle id="S.right.2.1" type="crosstalk.leader" depart="0" departLane="2" departPos="600.207575536" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in E.out"/>
    </vehicle>
    <vehicle id="S.right.2.2" type="crosstalk.follower" depart="0" departLane="2" departPos="576.795404108" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in E.out"/>
    </vehicle>
    <vehicle id="S.right.2.3" type="crosstalk.follower" depart="0" departLane="2" departPos="553.38323268" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in E.out"/>
    </vehicle>
    <vehicle id="S.straight.1.1" type="crosstalk.leader" depart="0" departLane="1" departPos="679.531176428" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in N.out"/>
    </vehicle>
    <vehicle id="S.straight.1.2" type="crosstalk.follower" depart="0" departLane="1" departPos="656.119005" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in N.out"/>
    </vehicle>
    <vehicle id="S.straight.1.3" type="crosstalk.follower" depart="0" departLane="1" departPos="632.706833573" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in N.out"/>
    </vehicle>
    <vehicle id="S.straight.2.1" type="crosstalk.leader" depart="0" departLane="1" departPos="607.397558514" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in N.out"/>
    </vehicle>
    <vehicle id="S.straight.2.2" type="crosstalk.follower" depart="0" departLane="1" departPos="583.985387086" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in N.out"/>
    </vehicle>
    <vehicle id="S.straight.2.3" type="crosstalk.follower" depart="0" departLane="1" departPos="560.573215658" departSpeed="11.176" insertionChecks="none">
        <route edges="S.in N.out"/>
    </vehicle>
    <vehicle id="W.left.1.1" type="crosstalk.leader" depart="0" departLane="0" departPos="676.668041059" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in N.out"/>
    </vehicle>
    <vehicle id="W.left.1.2" type="crosstalk.follower" depart="0" departLane="0" departPos="653.255869631" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in N.out"/>
    </vehicle>
    <vehicle id="W.left.1.3" type="crosstalk.follower" depart="0" departLane="0" departPos="629.843698203" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in N.out"/>
    </vehicle>
    <vehicle id="W.left.2.1" type="crosstalk.leader" depart="0" departLane="0" departPos="598.056636934" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in N.out"/>
    </vehicle>
    <vehicle id="W.left.2.2" type="crosstalk.follower" depart="0" departLane="0" departPos="574.644465506" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in N.out"/>
    </vehicle>
    <vehicle id="W.left.2.3" type="crosstalk.follower" depart="0" departLane="0" departPos="551.232294079" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in N.out"/>
    </vehicle>
    <vehicle id="W.right.1.1" type="crosstalk.leader" depart="0" departLane="2" departPos="674.700714566" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in S.out"/>
    </vehicle>
    <vehicle id="W.right.1.2" type="crosstalk.follower" depart="0" departLane="2" departPos="651.288543138" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in S.out"/>
    </vehicle>
    <vehicle id="W.right.1.3" type="crosstalk.follower" depart="0" departLane="2" departPos="627.87637171" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in S.out"/>
    </vehicle>
    <vehicle id="W.right.2.1" type="crosstalk.leader" depart="0" departLane="2" departPos="595.614930155" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in S.out"/>
    </vehicle>
    <vehicle id="W.right.2.2" type="crosstalk.follower" depart="0" departLane="2" departPos="572.202758727" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in S.out"/>
    </vehicle>
    <vehicle id="W.right.2.3" type="crosstalk.follower" depart="0" departLane="2" departPos="548.790587299" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in S.out"/>
    </vehicle>
    <vehicle id="W.straight.1.1" type="crosstalk.leader" depart="0" departLane="1" departPos="678.40555902" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in E.out"/>
    </vehicle>
    <vehicle id="W.straight.1.2" type="crosstalk.follower" depart="0" departLane="1" departPos="654.993387592" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in E.out"/>
    </vehicle>
    <vehicle id="W.straight.1.3" type="crosstalk.follower" depart="0" departLane="1" departPos="631.581216164" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in E.out"/>
    </vehicle>
    <vehicle id="W.straight.2.1" type="crosstalk.leader" depart="0" departLane="1" departPos="608.121267208" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in E.out"/>
    </vehicle>
    <vehicle id="W.straight.2.2" type="crosstalk.follower" depart="0" departLane="1" departPos="584.70909578" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in E.out"/>
    </vehicle>
    <vehicle id="W.straight.2.3" type="crosstalk.follower" depart="0" departLane="1" departPos="561.296924352" departSpeed="11.176" insertionChecks="none">
        <route edges="W.in E.out"/>
    </vehicle>
</routes>
