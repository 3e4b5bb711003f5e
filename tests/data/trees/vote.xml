<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <define-fault-tree name="Cooling">
    <label>Refrigeração</label>
    <define-gate name="top">
      <label>Two of three pumps fail</label>
      <atleast min="2">
        <basic-event name="a"/>
        <basic-event name="b"/>
        <basic-event name="c"/>
      </atleast>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="pump"><float value="0.2"/></define-parameter>
    <define-basic-event name="a"><parameter name="pump"/></define-basic-event>
    <define-basic-event name="b"><parameter name="pump"/></define-basic-event>
    <define-basic-event name="c"><float value="0.2"/></define-basic-event>
  </model-data>
</opsa-mef>
