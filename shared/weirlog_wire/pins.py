"""The one pin map: the firmware wires itself from it, and hardware/ is drawn from it."""

BUTTONS = (2, 3, 4, 5, 6, 7)
UNDO = 8
BEAMS = (10, 11)  # downstream, upstream
RAIN = 12
THERMOMETER = 14
BEEPER = 15
RECEIVER_TX, RECEIVER_RX = 0, 1  # UART 0
FLASH_MISO, FLASH_CS, FLASH_SCK, FLASH_MOSI = 16, 17, 18, 19  # SPI 0
SDA, SCL = 20, 21  # I2C 0
LED = 25  # On the Pico itself.
BATTERY = 26

KEYPAD_ADDRESS = 0x20
DISPLAY_ADDRESS = 0x27
CLOCK_ADDRESS = 0x68
BATTERY_DIVIDER = (100, 18)  # kilohms above and below the ADC pin
