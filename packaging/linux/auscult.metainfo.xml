<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>app.auscult.Auscult</id>
  <name>Auscult</name>
  <summary>Record, view and classify heart sounds</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>MIT OR Apache-2.0</project_license>
  <description>
    <p>
      Auscult records heart sounds or opens recordings, marks S1 and S2, and says for each part whether it hears a
      murmur, an extra sound or a premature beat, and why. It has tools for annotating, reviewing and teaching.
    </p>
    <p>It works offline. It is for teaching, research and review, and is not a medical device.</p>
  </description>
  <launchable type="desktop-id">auscult.desktop</launchable>
  <provides>
    <binary>auscult</binary>
    <mediatype>audio/x-wav</mediatype>
    <mediatype>audio/flac</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
