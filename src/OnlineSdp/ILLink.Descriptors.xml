<linker>
  <!-- DeepCopy reads the fields of whichever of these types a program uses. -->
  <assembly fullname="OnlineSdp">
    <type fullname="*" preserve="fields" required="false" />
  </assembly>
</linker>
