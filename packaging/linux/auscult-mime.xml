<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-auscult-test">
    <comment>Auscult listening test</comment>
    <icon name="auscult"/>
    <glob pattern="*.auscult-test"/>
  </mime-type>
  <mime-type type="application/x-biopac-acq">
    <comment>BIOPAC recording</comment>
    <glob pattern="*.acq"/>
  </mime-type>
</mime-info>
