package com.example.sdks;

import co.elastic.clients.elasticsearch.ElasticsearchClient;
import co.elastic.clients.json.jackson.JacksonJsonpMapper;
import co.elastic.clients.transport.rest_client.RestClientTransport;
import com.amazonaws.ClientConfiguration;
import com.amazonaws.auth.AWSStaticCredentialsProvider;
import com.amazonaws.auth.BasicAWSCredentials;
import com.amazonaws.client.builder.AwsClientBuilder.EndpointConfiguration;
import com.amazonaws.services.dynamodbv2.AmazonDynamoDB;
import com.amazonaws.services.dynamodbv2.AmazonDynamoDBClientBuilder;
import com.amazonaws.services.dynamodbv2.model.AttributeValue;
import com.azure.core.util.BinaryData;
import com.azure.core.util.Configuration;
import com.azure.storage.blob.BlobClientBuilder;
import com.azure.storage.common.StorageSharedKeyCredential;
import com.stripe.Stripe;
import com.stripe.StripeClient;
import com.stripe.StripeClient.StripeClientBuilder;
import com.stripe.exception.StripeException;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.xml.transform.stream.StreamResult;
import javax.xml.transform.stream.StreamSource;
import org.apache.http.HttpHost;
import org.elasticsearch.client.RestClient;
import org.springframework.ws.client.core.WebServiceTemplate;
import org.springframework.ws.soap.SoapVersion;
import org.springframework.ws.soap.saaj.SaajSoapMessageFactory;

/** One request by each client. Each has its address and dummy credentials, so that it looks nothing up. */
final class Calls {

    static {
        Stripe.enableTelemetry = false;
        System.setProperty("com.amazonaws.sdk.disableEc2Metadata", "true");
    }

    private Calls() {}

    static void elasticsearch(String... nodes) throws IOException {
        try (ElasticsearchClient client = ElasticsearchClient.of(
                config -> config.hosts(Stream.of(nodes).map(URI::create).toList()))) {
            client.index(request -> request.index("orders").document(Map.of("sku", "a")));
        }
    }

    /** The transport of version 8, on Apache HttpClient 4. */
    static void olderElasticsearch(String... nodes) throws IOException {
        RestClient rest = RestClient.builder(
                        Stream.of(nodes).map(HttpHost::create).toArray(HttpHost[]::new))
                .build();
        try (ElasticsearchClient client =
                new ElasticsearchClient(new RestClientTransport(rest, new JacksonJsonpMapper()))) {
            client.index(request -> request.index("orders").document(Map.of("sku", "a")));
        }
    }

    static void stripe(String url, UnaryOperator<StripeClientBuilder> settings) throws StripeException {
        settings.apply(StripeClient.builder().setApiBase(url).setApiKey("dummy"))
                .build()
                .v1()
                .customers()
                .create();
    }

    static void azureBlob(String url, UnaryOperator<BlobClientBuilder> settings) {
        settings.apply(new BlobClientBuilder()
                        .endpoint(url + "/dummy/files/a")
                        .credential(new StorageSharedKeyCredential("dummy", "ZHVtbXk="))
                        .configuration(Configuration.NONE))
                .buildClient()
                .upload(BinaryData.fromString("x"), true);
    }

    static void dynamoDb(String url, UnaryOperator<AmazonDynamoDBClientBuilder> settings) {
        AmazonDynamoDB client = settings.apply(AmazonDynamoDBClientBuilder.standard()
                        .withEndpointConfiguration(new EndpointConfiguration(url, "eu-west-1"))
                        .withCredentials(new AWSStaticCredentialsProvider(new BasicAWSCredentials("dummy", "dummy"))))
                .build();
        try {
            client.putItem("orders", Map.of("sku", new AttributeValue("a")));
        } finally {
            client.shutdown();
        }
    }

    static void dynamoDbOnce(String url) {
        dynamoDb(url, client -> client.withClientConfiguration(new ClientConfiguration().withMaxErrorRetry(0)));
    }

    static void springWs(String url) {
        springWs(url, SoapVersion.SOAP_11);
    }

    static void springWs(String url, SoapVersion version) {
        SaajSoapMessageFactory messages = new SaajSoapMessageFactory();
        messages.setSoapVersion(version);
        messages.afterPropertiesSet();
        new WebServiceTemplate(messages)
                .sendSourceAndReceiveToResult(
                        url,
                        new StreamSource(new StringReader("<stock xmlns='urn:example'/>")),
                        new StreamResult(new StringWriter()));
    }

    static void urlConnection(String url) throws IOException {
        HttpURLConnection connection =
                (HttpURLConnection) URI.create(url + "/stock").toURL().openConnection();
        try {
            connection.getInputStream().close();
        } finally {
            connection.disconnect();
        }
    }
}
