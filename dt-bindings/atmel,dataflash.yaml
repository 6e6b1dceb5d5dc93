# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/mtd/atmel,dataflash.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Atmel/Adesto AT45DB DataFlash, AT26DF161 and AT25DL161

# The meta-schema demands an address. This is the subsystem's list.
maintainers:
  - linux-mtd@lists.infradead.org

allOf:
  - $ref: mtd.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        atmel,layout:
          const: ubi
      required:
        - atmel,layout
    then:
      properties:
        atmel,ubi-start-sector:
          const: 0

properties:
  compatible:
    oneOf:
      - items:
          - pattern: "^atmel,at45db[0-9]{3}[b-e]?$"
          - const: atmel,at45
          - const: atmel,dataflash
      - items:
          - const: atmel,at45
          - const: atmel,dataflash
      - enum:
          - atmel,at45
          - atmel,dataflash
          - atmel,at25dl161
          - atmel,at26df161

  reg:
    maxItems: 1

  # The MTD keeps the name that mtdparts= matches under mtd_dataflash. Label its partitions.
  label: false

  spi-cpol: true
  spi-cpha: true

  atmel,layout:
    description: The geometry of the MTD, and the placement of its bytes.
    $ref: /schemas/types.yaml#/definitions/string
    enum: [page, block, sector, ubi, byte]
    default: page

  atmel,ubi-start-sector:
    description:
      The sectors from this one on are a second MTD, in the ubi layout. With 0
      there is none.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 63
    default: 0

  atmel,bad-blocks:
    description:
      The MTD in the ubi layout has bad blocks, which the journal keeps. UBI then
      reserves some of its blocks, and goes on when one fails.
    type: boolean

  atmel,enable-protection:
    description:
      Enable an AT45's sector protection at probe, so that the sectors named in
      its sector protection register refuse writes and erases.
    type: boolean

  atmel,journal:
    description:
      Keep an AT45's page-rewrite rule exactly, and safely against power cuts,
      with a journal in the chip's last 1/32. The last MTD is shorter by that
      much, in whole erase blocks. Without this, a journal that is on the chip is
      used, and one is created or borrowed only where that takes no data's room.
    type: boolean

  atmel,auto-refresh:
    description:
      Without a journal, rewrite the other pages of an AT45's sector in turn as
      that sector is written. A power cut can destroy the page being rewritten.
    type: boolean

  atmel,verify-writes:
    description:
      The bus can flip bits, so read back the result of every program and erase,
      even if the chip reports no error.
    type: boolean

  atmel,idle-power-down:
    description:
      The power-down mode for an idle chip. If a watchdog reset leaves the chip
      in deep or ultra-deep power-down, a boot ROM cannot read it.
    $ref: /schemas/types.yaml#/definitions/string
    enum: [none, deep, ultra-deep]
    default: none

  vcc-supply: true

  wp-gpios:
    maxItems: 1

  reset-gpios:
    maxItems: 1

  nvmem-layout:
    description: The nvmem cells in an array that has no partitions.
    type: object

  ubi:
    description: The second MTD. Its offsets count from its own start.
    type: object
    properties:
      partitions:
        $ref: mtd.yaml#/properties/partitions
    additionalProperties: false

dependencies:
  ubi: ["atmel,ubi-start-sector"]
  spi-cpol: [spi-cpha]
  spi-cpha: [spi-cpol]

required:
  - compatible
  - reg

unevaluatedProperties: false

examples:
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        flash@0 {
            compatible = "atmel,at45db161e", "atmel,at45", "atmel,dataflash";
            reg = <0>;
            spi-max-frequency = <20000000>;
            atmel,layout = "ubi";
            atmel,journal;
        };
    };
