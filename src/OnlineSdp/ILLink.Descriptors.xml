<linker>
  <!-- DeepCopy reads the fields of these types. With preserve="fields", the user's build would warn of each type that has none. -->
  <assembly fullname="OnlineSdp">
    <type fullname="*" preserve="all" required="false" />
  </assembly>
</linker>
