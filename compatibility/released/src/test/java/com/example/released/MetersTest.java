package com.example.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MetersTest {

    @Test
    void eachReleasedMeterKeepsItsTypeAndTags() throws IOException {
        List<String> released = Tour.of(Build.RELEASED).meters();
        assertThat(released).as("The released meters").anyMatch(meter -> meter.startsWith("guarded."));

        List<String> lost = new ArrayList<>(released);
        lost.removeAll(Tour.of(Build.CURRENT).meters());

        assertThat(lost).as("Released meters that are gone").isEmpty();
    }
}
