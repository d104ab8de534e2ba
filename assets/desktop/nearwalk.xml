<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-nearwalk-scene">
    <comment>Nearwalk scene</comment>
    <sub-class-of type="application/json"/>
    <icon name="nearwalk"/>
    <glob pattern="*.nearwalk"/>
  </mime-type>
  <mime-type type="application/x-nearwalk-lesson">
    <comment>Nearwalk lesson</comment>
    <sub-class-of type="application/json"/>
    <icon name="nearwalk"/>
    <glob pattern="*.nearwalk-lesson"/>
  </mime-type>
</mime-info>
