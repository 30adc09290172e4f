<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.lcdfb1.Display">
    <method name="SetText">
      <arg name="text" type="s" direction="in"/>
    </method>
    <method name="SetStyledText">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <method name="SetPicture">
      <arg name="width" type="u" direction="in"/>
      <arg name="height" type="u" direction="in"/>
      <arg name="frames" type="a(ayu)" direction="in"/>
    </method>
    <method name="SetTerminal">
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <method name="Clear">
    </method>
    <method name="Notify">
      <arg name="text" type="s" direction="in"/>
      <arg name="milliseconds" type="u" direction="in"/>
    </method>
    <method name="PostNotification">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="notification" type="s" direction="out"/>
    </method>
    <method name="DismissNotification">
      <arg name="notification" type="s" direction="in"/>
    </method>
    <method name="ListNotifications">
      <arg name="notifications" type="aa{sv}" direction="out"/>
    </method>
    <method name="CoveredBy">
      <arg name="surface" type="s" direction="in"/>
      <arg name="widgets" type="as" direction="in"/>
      <arg name="cause" type="s" direction="out"/>
    </method>
    <method name="Sync">
    </method>
    <method name="Snapshot">
      <arg name="glass" type="b" direction="in"/>
      <arg name="width" type="u" direction="out"/>
      <arg name="height" type="u" direction="out"/>
      <arg name="bits" type="ay" direction="out"/>
      <arg name="lines" type="as" direction="out"/>
    </method>
    <method name="GreySnapshot">
      <arg name="glass" type="b" direction="in"/>
      <arg name="width" type="u" direction="out"/>
      <arg name="height" type="u" direction="out"/>
      <arg name="bits" type="ay" direction="out"/>
      <arg name="grey" type="ay" direction="out"/>
      <arg name="lines" type="as" direction="out"/>
    </method>
    <method name="CreateSurface">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="surface" type="s" direction="out"/>
    </method>
    <method name="ConfigureSurface">
      <arg name="surface" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <method name="RemoveSurface">
      <arg name="surface" type="s" direction="in"/>
    </method>
    <method name="ListSurfaces">
      <arg name="surfaces" type="aa{sv}" direction="out"/>
    </method>
    <method name="SetWidget">
      <arg name="surface" type="s" direction="in"/>
      <arg name="name" type="s" direction="in"/>
      <arg name="kind" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <method name="SetValues">
      <arg name="surface" type="s" direction="in"/>
      <arg name="values" type="a{sv}" direction="in"/>
    </method>
    <method name="UpdateValues">
      <arg name="surface" type="s" direction="in"/>
      <arg name="values" type="a{sv}" direction="in"/>
      <arg name="warnings" type="as" direction="out"/>
    </method>
    <method name="RemoveWidget">
      <arg name="surface" type="s" direction="in"/>
      <arg name="name" type="s" direction="in"/>
    </method>
    <method name="Draw">
      <arg name="surface" type="s" direction="in"/>
      <arg name="operations" type="a(sa{sv})" direction="in"/>
    </method>
    <method name="WriteTerminal">
      <arg name="surface" type="s" direction="in"/>
      <arg name="bytes" type="ay" direction="in"/>
    </method>
    <method name="AttachBuffer">
      <arg name="surface" type="s" direction="in"/>
      <arg name="buffer" type="h" direction="in"/>
    </method>
    <method name="CommitBuffer">
      <arg name="surface" type="s" direction="in"/>
      <arg name="x" type="i" direction="in"/>
      <arg name="y" type="i" direction="in"/>
      <arg name="width" type="u" direction="in"/>
      <arg name="height" type="u" direction="in"/>
    </method>
    <method name="ShowPage">
      <arg name="page" type="s" direction="in"/>
      <arg name="shown" type="s" direction="out"/>
    </method>
    <method name="Configure">
      <arg name="settings" type="a{sv}" direction="in"/>
    </method>
    <method name="PressKey">
      <arg name="key" type="s" direction="in"/>
    </method>
    <method name="Reinit">
    </method>
    <method name="SelfTest">
      <arg name="milliseconds" type="u" direction="in"/>
      <arg name="findings" type="a(sss)" direction="out"/>
    </method>
    <method name="Inject">
      <arg name="fault" type="s" direction="in"/>
    </method>
    <signal name="KeyPressed">
      <arg name="key" type="s"/>
    </signal>
    <signal name="Submitted">
      <arg name="surface" type="s"/>
      <arg name="widget" type="s"/>
      <arg name="text" type="s"/>
      <arg name="index" type="u"/>
    </signal>
    <property name="Capabilities" type="as" access="read"/>
    <property name="Controller" type="s" access="read"/>
    <property name="Counters" type="a{st}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <property name="Height" type="u" access="read"/>
    <property name="Lcdproc" type="s" access="read"/>
    <property name="LcdprocReason" type="s" access="read"/>
    <property name="Light" type="s" access="read"/>
    <property name="LightReason" type="s" access="read"/>
    <property name="Mirror" type="s" access="read"/>
    <property name="MirrorReason" type="s" access="read"/>
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Negative" type="b" access="read"/>
    <property name="Panel" type="s" access="read"/>
    <property name="Plan" type="s" access="read"/>
    <property name="Port" type="s" access="read"/>
    <property name="Presence" type="s" access="read"/>
    <property name="RamRepairPeriod" type="u" access="read"/>
    <property name="Reason" type="s" access="read"/>
    <property name="RepairPeriod" type="u" access="read"/>
    <property name="Settings" type="a{sv}" access="read"/>
    <property name="State" type="s" access="read"/>
    <property name="Width" type="u" access="read"/>
    <property name="WriteMode" type="s" access="read"/>
    <property name="WriteModeReason" type="s" access="read"/>
  </interface>
</node>
