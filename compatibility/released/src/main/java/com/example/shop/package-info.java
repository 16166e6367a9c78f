/** An application that is compiled against a release, and then runs on that release's jars or on the current ones. */
package com.example.shop;
