<?xml version="1.0" encoding="UTF-8"?>
<viewsettings>
    <viewport x="0" y="0" zoom="716.5"/>
    <delay value="50"/>
</viewsettings>
