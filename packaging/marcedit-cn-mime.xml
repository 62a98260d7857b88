<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/marc">
    <comment>MARC records</comment>
    <comment xml:lang="fr">Notices MARC</comment>
    <glob pattern="*.mrc"/>
    <glob pattern="*.marc"/>
  </mime-type>
  <mime-type type="application/marcxml+xml">
    <comment>MARCXML records</comment>
    <comment xml:lang="fr">Notices MARCXML</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.marcxml"/>
  </mime-type>
  <mime-type type="text/x-marc-mnemonic">
    <comment>MARC records as text</comment>
    <comment xml:lang="fr">Notices MARC en texte</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.mrk"/>
    <glob pattern="*.mrk8"/>
  </mime-type>
</mime-info>
