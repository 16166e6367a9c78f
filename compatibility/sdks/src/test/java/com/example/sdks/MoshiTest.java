package com.example.sdks;

import static com.example.loopback.Verdicts.categoryOf;
import static org.assertj.core.api.Assertions.assertThat;

import com.squareup.moshi.Moshi;
import dev.guarded.Category;
import java.io.IOException;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MoshiTest {

    @ParameterizedTest
    @ValueSource(
            strings = {"<html>", " ", "[]", "{\"count\":\"many\"}", "{\"count\":null}", "{\"count\" 1}", "{\"count\":"})
    void aReplyThatCannotBeParsedIsMalformed(String body) throws IOException {
        Request.Builder request = new Request.Builder();
        try (Backend backend = new Backend(200, "application/json", body);
                Response response = new OkHttpClient()
                        .newCall(request.url(backend.url()).build())
                        .execute()) {
            var adapter = new Moshi.Builder().build().adapter(Stock.class);

            assertThat(categoryOf(() -> adapter.fromJson(response.body().source())))
                    .isEqualTo(Category.MALFORMED);
        }
    }

    /** Moshi fills it by reflection. */
    public static class Stock {
        public int count;
    }
}
